/* Two processes pass a counter to and fro, each adding one, for as many round trips as the argument says. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static int receive(int end) {
  int counter;
  if (read(end, &counter, sizeof counter) != sizeof counter) exit(EXIT_FAILURE);
  return counter;
}

static void send_next(int end, int counter) {
  counter++;
  if (write(end, &counter, sizeof counter) != sizeof counter) exit(EXIT_FAILURE);
}

int main(int count, char **arguments) {
  int trips = count > 1 ? atoi(arguments[1]) : 0, there[2], back[2], counter = 0;
  if (pipe(there) != 0 || pipe(back) != 0) return perror("pipe"), EXIT_FAILURE;
  if (fork() == 0) {
    while (trips-- > 0) send_next(back[1], receive(there[0]));
    return EXIT_SUCCESS;
  }
  while (trips-- > 0) {
    send_next(there[1], counter);
    counter = receive(back[0]);
  }
  wait(NULL);
  printf("%d\n", counter);
}
