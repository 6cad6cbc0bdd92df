/* For qemu-m68k: runs each sequence in a file, and writes what it leaves to the standard output. */
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#define PAGE 4096
/* How far the page of data lies above the page of code. */
#define WINDOW (2 * PAGE)

/* D0 to A7, then the condition codes, or the signal that ended the sequence times 256. */
uint32_t registers[17];
const uint32_t entry = CODE;
static sigjmp_buf ending;

void run_sequence(void);
void leave_sequence(void);
/* A sequence ends by jumping through the last long of its page. */
__asm__(
    "run_sequence:   movem.l %d2-%d7/%a2-%a6,-(%sp)\n"
    "                move.l %sp,own_stack\n"
    "                move.w registers+66,%ccr\n"
    "                movem.l registers,%d0-%d7/%a0-%a7\n"
    "                jmp ([entry])\n"
    "leave_sequence: move.w %ccr,registers+66\n"
    "                movem.l %d0-%d7/%a0-%a7,registers\n"
    "                move.l own_stack,%sp\n"
    "                movem.l (%sp)+,%d2-%d7/%a2-%a6\n"
    "                rts\n"
    "                .lcomm own_stack,4");

static void on_signal(int number) {
  registers[16] = number << 8;
  siglongjmp(ending, 1);
}

int main(int count, char **arguments) {
  static char signal_stack[65536];
  static uint32_t pages[2 * PAGE / 4];
  FILE *input = count == 2 ? fopen(arguments[1], "r") : NULL;
  char *code = mmap((void *)CODE, 3 * PAGE, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (!input || code == MAP_FAILED) return 1;
  sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof signal_stack}, NULL);
  for (const int *number = (int[]){SIGILL, SIGSEGV, SIGFPE, SIGBUS, SIGTRAP, 0}; *number; number++) {
    sigaction(*number, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_ONSTACK}, NULL);
  }
  while (fread(registers, sizeof registers, 1, input) && fread(pages, sizeof pages, 1, input)) {
    pages[PAGE / 4 - 1] = (uint32_t)leave_sequence;
    memcpy(code, pages, PAGE);
    memcpy(code + WINDOW, pages + PAGE / 4, PAGE);
    if (!sigsetjmp(ending, 1)) run_sequence();
    fwrite(registers, sizeof registers, 1, stdout);
    fwrite(code + WINDOW, PAGE, 1, stdout);
    fflush(stdout);
  }
  return 0;
}
