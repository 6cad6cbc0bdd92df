#include <sys/types.h>

/* Starts the agent's thread, which ends by itself on a machine with no port for it. All signals must be blocked. */
void start_agent(void);

/* Init reaps every child, the agent's command among them. `result` is waitpid's. */
void tell_agent_of_child(pid_t child, int result);
