/* Runs each piece of exception-cases.S at every privilege level and in every trace mode, and prints the stacks. */
#include "probe.h"

#define USER_STACK 0x000d0000

#define TIMER_ALARM_LOW (*(volatile uint32_t *)0xff006008)
#define TIMER_INTERRUPT_ENABLED (*(volatile uint32_t *)0xff006010)
#define LEVEL_6_ENABLE (*(volatile uint32_t *)0xff005010)

extern const struct {
  const char *name;
  uint32_t code;
} cases[], cases_end[];
extern const char on_hatari, wait_on_interrupt_stack[], wait_on_master_stack[];

static void print_stack(const char *name, uint32_t pointer, uint32_t base) {
  print(" %s", name);
  /* What a case itself leaves on a stack is less than a frame, or begins with a frame of no format. */
  for (const uint16_t *frame = (uint16_t *)pointer, *next; frame + 4 <= (uint16_t *)base; frame = next) {
    if ((next = print_frame(frame)) == frame) break;
  }
}

static void start_case(uint32_t code, uint16_t sr) {
  for (int index = 0; index < 15; index++) before.registers[index] = index < 8 ? index : FREE_RAM + 0x100 * index;
  before.registers[9] = NOWHERE;
  before.registers[15] = USER_STACK;
  before.pc = code;
  before.sr = sr;
  probe();
}

/* The boards have no interrupt in common, so levels and vectors are printed as they relate to each other. */
static void try_interrupt(const char *name, const char *code) {
  start_case((uint32_t)code, SUPERVISOR | NO_INTERRUPTS);
  print("%s: sr %04x", name, after.sr & ~NO_INTERRUPTS);
  const uint32_t tops[] = {after.isp, after.msp}, bases[] = {INTERRUPT_STACK, MASTER_STACK};
  for (int stack = 0; stack < 2; stack++) {
    const uint16_t *frame = (uint16_t *)tops[stack];
    print(" depth %u", bases[stack] - tops[stack]);
    if (tops[stack] == bases[stack]) continue;
    print(" sr %04x pc %04x%04x format %x", frame[0], frame[1], frame[2], frame[3] >> 12);
    print(" vector less level %u", vector_of(frame) - (after.sr >> 8 & 7));
  }
  print("\n");
}

int main(void) {
  static const uint16_t levels[] = {0, SUPERVISOR, SUPERVISOR | MASTER}, traces[] = {0, TRACE_FLOW, TRACE_ALL};
  catch_all_exceptions();
  for (int index = 0; index < cases_end - cases; index++) {
    for (int mode = 0; mode < 9; mode++) {
      uint16_t sr = levels[mode / 3] | traces[mode % 3] | NO_INTERRUPTS | 0x12;
      start_case(cases[index].code, sr);
      print("%s, from sr %04x: sr %04x", cases[index].name, sr, after.sr & 0xff00);
      print_stack("isp", after.isp, INTERRUPT_STACK);
      print_stack("msp", after.msp, MASTER_STACK);
      print_changed_registers();
      print("\n");
    }
  }
  /* Hatari's vertical blank comes by itself. */
  if (!on_hatari) TIMER_INTERRUPT_ENABLED = LEVEL_6_ENABLE = 1, TIMER_ALARM_LOW = 0;
  try_interrupt("an interrupt", wait_on_interrupt_stack);
  try_interrupt("an interrupt in the master state", wait_on_master_stack);
  return 0;
}
