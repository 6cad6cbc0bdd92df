/* Serves the host on the virtio port "trente.agent": terminal size, power-off, and the commands of `trente exec`.
 * host/guest/agent-protocol.ts describes the messages. The processor is big-endian, as they are.
 * It is a thread of process 1, which no command can kill or stop. */
#define _GNU_SOURCE
#include "agent.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/random.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { TERMINAL_SIZE = 1, POWER_OFF, RUN, INPUT, INPUT_END, OUTPUT, ERROR_OUTPUT, EXIT, REFRESH };
enum { MAX_PAYLOAD = 1 << 20, CHUNK = 16384, NAMING_TENTHS = 20, STACK_BYTES = 256 << 10 };
enum { STATUS_CANNOT_RUN = 126, STATUS_NOT_FOUND = 127, STATUS_SIGNAL_BASE = 128, CLOSED = -1 };

struct header {
  uint32_t type;
  uint32_t length;
};

static int port;
static char payload[MAX_PAYLOAD];

/* The running command, our ends of its three pipes, and the part of `payload` that it has yet to take. */
static pid_t command;
static int input = CLOSED, output = CLOSED, error_output = CLOSED;
static size_t input_start, input_end;

/* Init may reap the command before `fork` has returned here. It passes the result on through the pipe. */
static pthread_mutex_t command_lock = PTHREAD_MUTEX_INITIALIZER;
static int results[2];

static int open_named_port(void) {
  glob_t found;
  int opened = CLOSED;
  if (glob("/sys/class/virtio-ports/*/name", 0, NULL, &found) != 0) return CLOSED;
  for (size_t i = 0; i < found.gl_pathc && opened == CLOSED; i++) {
    char name[32] = "", device[48] = "/dev/";
    int file = open(found.gl_pathv[i], O_RDONLY | O_CLOEXEC);
    read(file, name, sizeof name - 1);
    close(file);
    sscanf(found.gl_pathv[i], "/sys/class/virtio-ports/%31[^/]", device + strlen(device));
    if (strcmp(name, "trente.agent\n") == 0) opened = open(device, O_RDWR | O_CLOEXEC);
  }
  globfree(&found);
  return opened;
}

/* Fails while the host's end is closed. */
static bool receive(void *buffer, size_t length) {
  for (char *next = buffer; length > 0;) {
    ssize_t count = read(port, next, length);
    if (count <= 0) return false;
    next += count;
    length -= count;
  }
  return true;
}

static bool send_message(uint32_t type, const void *bytes, size_t length) {
  static char frame[sizeof(struct header) + CHUNK];
  memcpy(frame, &(struct header){type, length}, sizeof(struct header));
  memcpy(frame + sizeof(struct header), bytes, length);
  for (char *next = frame, *end = frame + sizeof(struct header) + length; next < end;) {
    ssize_t count = write(port, next, end - next);
    if (count <= 0) return false;
    next += count;
  }
  return true;
}

static void close_pipe(int *end) {
  if (*end != CLOSED) close(*end);
  *end = CLOSED;
}

static void set_terminal_size(void) {
  uint16_t size[2];
  memcpy(size, payload, sizeof size);
  int terminal = open("/dev/ttyGF0", O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  ioctl(terminal, TIOCSWINSZ, &(struct winsize){.ws_col = size[0], .ws_row = size[1]});
  close(terminal);
}

/* Every run from one snapshot would otherwise start at the same date, and draw the same random numbers. */
static void refresh(size_t length) {
  uint32_t date[2];
  memcpy(date, payload, sizeof date);
  clock_settime(CLOCK_REALTIME, &(struct timespec){.tv_sec = date[0], .tv_nsec = date[1]});
  int pool = open("/dev/urandom", O_WRONLY | O_CLOEXEC);
  write(pool, payload, length);
  ioctl(pool, RNDRESEEDCRNG);
  close(pool);
}

static void become_command(size_t length) {
  char **words = calloc(length + 2, sizeof *words);
  size_t count = 0;
  for (char *word = payload; word < payload + length; word += strlen(word) + 1) words[count++] = word;
  char *folder = words[0], **arguments = words + 1;
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  setsid();
  if (chdir(folder) != 0) {
    perror(folder);
    _exit(STATUS_CANNOT_RUN);
  }
  setenv("PWD", folder, 1);
  execvp(arguments[0], arguments);
  int status = errno == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
  perror(arguments[0]);
  _exit(status);
}

/* A command may have taken the port's driver away, and the host would wait for ever. */
static void send_status(uint8_t status) {
  if (!send_message(EXIT, &status, sizeof status)) kill(1, SIGUSR2);
}

static void start_command(size_t length) {
  int pipes[3][2];
  if (command != 0 || length == 0 || payload[length - 1] != '\0') return;
  for (int stream = 0; stream < 3; stream++) pipe2(pipes[stream], O_CLOEXEC);
  pthread_mutex_lock(&command_lock);
  if ((command = fork()) == 0) {
    for (int stream = 0; stream < 3; stream++) dup2(pipes[stream][stream != STDIN_FILENO], stream);
    become_command(length);
  }
  pthread_mutex_unlock(&command_lock);
  if (command < 0) {
    dprintf(pipes[STDERR_FILENO][1], "fork: %m\n");
    write(results[1], &(int){W_EXITCODE(STATUS_CANNOT_RUN, 0)}, sizeof(int));
  }
  for (int stream = 0; stream < 3; stream++) close(pipes[stream][stream != STDIN_FILENO]);
  input = pipes[STDIN_FILENO][1];
  output = pipes[STDOUT_FILENO][0];
  error_output = pipes[STDERR_FILENO][0];
  fcntl(input, F_SETFL, O_NONBLOCK);
}

static void serve_message(void) {
  struct header header;
  if (!receive(&header, sizeof header) || header.length > MAX_PAYLOAD || !receive(payload, header.length)) {
    sleep(1);
    return;
  }
  switch (header.type) { /* A newer host may send types that this disk's agent does not know. */
    case TERMINAL_SIZE: set_terminal_size(); break;
    case POWER_OFF: kill(1, SIGUSR2); break;
    case RUN: start_command(header.length); break;
    case INPUT: input_start = 0, input_end = input == CLOSED ? 0 : header.length; break;
    case INPUT_END: close_pipe(&input); break;
    case REFRESH: refresh(header.length); break;
  }
}

static void close_input(void) {
  close_pipe(&input);
  input_start = input_end;
}

static void feed_input(void) {
  ssize_t count = write(input, payload + input_start, input_end - input_start);
  if (count < 0) close_input();
  else input_start += count;
}

static int forward(int *end, uint32_t type) {
  static char chunk[CHUNK];
  ssize_t count = read(*end, chunk, sizeof chunk);
  if (count > 0) send_message(type, chunk, count);
  else close_pipe(end);
  return count;
}

/* Takes only what is in the pipe now, since a process left in the background may hold it open for ever. */
static void drain(int *end, uint32_t type) {
  int waiting = 0;
  ioctl(*end, FIONREAD, &waiting);
  while (waiting > 0 && *end != CLOSED) waiting -= forward(end, type);
  close_pipe(end);
}

static void finish_command(void) {
  int result;
  read(results[0], &result, sizeof result);
  command = 0;
  close_input();
  drain(&output, OUTPUT);
  drain(&error_output, ERROR_OUTPUT);
  send_status(WIFSIGNALED(result) ? STATUS_SIGNAL_BASE + WTERMSIG(result) : WEXITSTATUS(result));
}

static void *serve(void *nothing) {
  for (int tenths = 0; (port = open_named_port()) == CLOSED; tenths++) {
    if (tenths == NAMING_TENTHS) return nothing; /* Ports are named a moment after they appear. */
    usleep(100000);
  }
  for (;;) {
    bool feeding = input_start < input_end; /* Leaving the port unread holds the host back. */
    struct pollfd ready[] = {
        {.fd = feeding ? input : port, .events = feeding ? POLLOUT : POLLIN},
        {.fd = output, .events = POLLIN},
        {.fd = error_output, .events = POLLIN},
        {.fd = results[0], .events = POLLIN},
    };
    if (poll(ready, sizeof ready / sizeof *ready, -1) < 0) continue;
    if (ready[0].revents) feeding ? feed_input() : serve_message();
    if (ready[1].revents) forward(&output, OUTPUT);
    if (ready[2].revents) forward(&error_output, ERROR_OUTPUT);
    if (ready[3].revents) finish_command();
  }
}

void start_agent(void) {
  pthread_t thread;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES); /* The usual size is more than a small machine has. */
  pipe2(results, O_CLOEXEC);
  pthread_create(&thread, &attributes, serve, NULL);
}

void tell_agent_of_child(pid_t child, int result) {
  pthread_mutex_lock(&command_lock);
  if (child == command) write(results[1], &result, sizeof result);
  pthread_mutex_unlock(&command_lock);
}
