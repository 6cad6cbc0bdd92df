/* Process 1: mounts the kernel's file systems, runs /etc/rc, keeps a shell on each console, and shuts down cleanly.
 * BusyBox's init would do, but it sleeps for seconds at each power-off. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <mntent.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/stat.h>
#include <sys/swap.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "agent.h"

enum { MAX_CONSOLES = 16, MAX_MOUNTS = 64, GRACE_SECONDS = 3, ROOT_WAIT_SECONDS = 10 };

struct console {
  char device[40];
  char terminal[32];
  bool on_demand;
  pid_t shell;
  time_t started;
};

static struct console consoles[MAX_CONSOLES];
static int console_count;

static void mount_kernel_file_systems(void) {
  mount("proc", "/proc", "proc", 0, NULL);
  mount("sysfs", "/sys", "sysfs", 0, NULL);
  mount("devtmpfs", "/dev", "devtmpfs", 0, NULL);
  mount("tmpfs", "/run", "tmpfs", 0, "mode=755");
  mkdir("/dev/pts", 0755);
  mount("devpts", "/dev/pts", "devpts", 0, NULL);
  mkdir("/dev/shm", 0755);
  mount("tmpfs", "/dev/shm", "tmpfs", 0, NULL);
  symlink("/proc/self/fd", "/dev/fd");
  symlink("fd/0", "/dev/stdin");
  symlink("fd/1", "/dev/stdout");
  symlink("fd/2", "/dev/stderr");
}

static const char *read_text(const char *path) {
  static char text[512];
  int file = open(path, O_RDONLY);
  ssize_t length = read(file, text, sizeof text - 1);
  close(file);
  text[length > 0 ? length : 0] = '\0';
  return text;
}

/* Linux has no terminal driver for the MVME147's serial chip: only its log reaches the port. */
static void print_through_kernel_log(void) {
  int setting = open("/proc/sys/kernel/printk_devkmsg", O_WRONLY);
  dprintf(setting, "on\n");
  close(setting);
  int log = open("/dev/kmsg", O_WRONLY);
  dup2(log, STDOUT_FILENO);
  dup2(log, STDERR_FILENO);
  close(log);
}

/* The kernel ignores root= when it has an initrd, so honour it here. Returns if there is none to honour. */
static void switch_to_root_disk(void) {
  char device[64];
  const char *option = strstr(read_text("/proc/cmdline"), "root=/dev/");
  if (!option || sscanf(option, "root=%63s", device) != 1 || strncmp(device, "/dev/ram", 8) == 0) return;
  for (int tenths = 0; tenths < ROOT_WAIT_SECONDS * 10 && access(device, F_OK) != 0; tenths++) usleep(100000);
  if (mount(device, "/mnt", "ext4", 0, NULL) != 0 && mount(device, "/mnt", "ext4", MS_RDONLY, NULL) != 0) {
    fprintf(stderr, "init: cannot mount %s (%m); running from the initrd\n", device);
    return;
  }
  mount("devtmpfs", "/mnt/dev", "devtmpfs", 0, NULL);
  const char *old_mounts[] = {"/proc", "/sys", "/run", "/dev"};
  for (size_t i = 0; i < sizeof old_mounts / sizeof *old_mounts; i++) umount2(old_mounts[i], MNT_DETACH);
  execl("/bin/busybox", "switch_root", "/mnt", "/sbin/init", NULL);
}

static void read_consoles(void) {
  FILE *list = fopen("/etc/consoles", "re");
  if (!list) return;
  char line[128], name[32], when[16];
  while (console_count < MAX_CONSOLES && fgets(line, sizeof line, list)) {
    struct console *console = &consoles[console_count];
    if (line[0] == '#' || sscanf(line, "%31s %31s %15s", name, console->terminal, when) != 3) continue;
    snprintf(console->device, sizeof console->device, "/dev/%s", name);
    console->on_demand = strcmp(when, "on-enter") == 0;
    bool needs_display = strcmp(console->terminal, "linux") == 0;
    if (access(console->device, F_OK) == 0 && (!needs_display || access("/dev/fb0", F_OK) == 0)) console_count++;
  }
  fclose(list);
}

static pid_t fork_session(void) {
  pid_t child = fork();
  if (child != 0) return child;
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  setsid();
  return 0;
}

static void await_enter(void) {
  char key;
  dprintf(STDOUT_FILENO, "Press Enter for a shell. ");
  while (read(STDIN_FILENO, &key, 1) == 1 && key != '\n') continue;
}

/* Unlike getty this neither hangs up nor flushes, so input typed during the boot reaches the shell. */
static void start_shell(struct console *console) {
  time_t previous_start = console->started;
  console->started = time(NULL);
  if ((console->shell = fork_session()) != 0) return;
  if (console->started == previous_start) sleep(1); /* A shell that cannot start must not take the whole processor. */
  int terminal = open(console->device, O_RDWR);
  if (terminal < 0) _exit(EXIT_FAILURE);
  ioctl(terminal, TIOCSCTTY, 1);
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) dup2(terminal, stream);
  if (terminal > STDERR_FILENO) close(terminal);
  if (console->on_demand) await_enter();
  setenv("TERM", console->terminal, 1);
  chdir("/root");
  execl("/bin/sh", "-sh", NULL);
  _exit(EXIT_FAILURE);
}

static pid_t start_rc(void) {
  pid_t child = fork_session();
  if (child != 0) return child;
  execl("/bin/sh", "sh", "/etc/rc", NULL);
  _exit(EXIT_FAILURE);
}

static void reap_children(pid_t *rc) {
  int result;
  for (pid_t child; (child = waitpid(-1, &result, WNOHANG)) > 0;) {
    tell_agent_of_child(child, result);
    bool rc_ended = child == *rc;
    if (rc_ended) {
      *rc = 0;
      read_consoles();
    }
    for (int i = 0; i < console_count; i++) {
      if (rc_ended || consoles[i].shell == child) start_shell(&consoles[i]);
    }
  }
}

static void await_last_process(void) {
  const struct timespec tenth = {.tv_nsec = 100000000};
  sigset_t child_ended;
  sigemptyset(&child_ended);
  sigaddset(&child_ended, SIGCHLD);
  for (int tenths = 0; tenths < GRACE_SECONDS * 10;) {
    pid_t child = waitpid(-1, NULL, WNOHANG);
    if (child < 0) return;
    if (child == 0 && sigtimedwait(&child_ended, NULL, &tenth) < 0) tenths++;
  }
}

static void release_swap(void) {
  FILE *swaps = fopen("/proc/swaps", "r");
  if (!swaps) return;
  char path[256];
  while (fscanf(swaps, "%255s%*[^\n]", path) == 1) {
    if (path[0] == '/') swapoff(path);
  }
  fclose(swaps);
}

static void release_disks(void) {
  char *folders[MAX_MOUNTS];
  int count = 0;
  FILE *mounts = setmntent("/proc/mounts", "r");
  for (struct mntent *entry; mounts && count < MAX_MOUNTS && (entry = getmntent(mounts));) {
    if (entry->mnt_fsname[0] == '/') folders[count++] = strdup(entry->mnt_dir);
  }
  while (count-- > 0) {
    if (umount(folders[count]) != 0) mount(NULL, folders[count], NULL, MS_REMOUNT | MS_RDONLY, NULL);
  }
}

static void shut_down(int command) {
  for (int i = 0; i < console_count; i++) {
    if (consoles[i].shell > 0) kill(consoles[i].shell, SIGHUP); /* Interactive shells ignore SIGTERM. */
  }
  kill(-1, SIGTERM);
  kill(-1, SIGCONT);
  await_last_process();
  kill(-1, SIGKILL);
  await_last_process();
  release_swap();
  release_disks();
  sync();
  reboot(command);
}

int main(int count, char **arguments) {
  if (getpid() != 1) {
    fprintf(stderr, "init: only the kernel starts this program\n");
    return EXIT_FAILURE;
  }
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_SETMASK, &all, NULL);
  mount_kernel_file_systems();
  if (strstr(read_text("/proc/hardware"), "MVME147")) print_through_kernel_log();
  if (count > 0 && strcmp(arguments[0], "/init") == 0) switch_to_root_disk();
  reboot(RB_DISABLE_CAD); /* Ctrl-Alt-Del then comes as SIGINT. */
  setenv("PATH", "/usr/local/bin:/usr/bin:/bin:/usr/sbin:/sbin", 1);
  setenv("HOME", "/root", 1);
  setenv("USER", "root", 1);
  setenv("SHELL", "/bin/sh", 1);
  start_agent();

  for (pid_t rc = start_rc();;) {
    switch (sigwaitinfo(&all, NULL)) {
      case SIGCHLD: reap_children(&rc); break;
      case SIGUSR1: shut_down(RB_HALT_SYSTEM); break;
      case SIGUSR2: shut_down(RB_POWER_OFF); break;
      case SIGINT:
      case SIGTERM: shut_down(RB_AUTOBOOT); break;
    }
  }
}
