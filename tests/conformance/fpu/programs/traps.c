/* The same operations with traps enabled, and after each an instruction that may or may not report them. */
#include "specials.h"

#define FDIV 0x4820
#define FMUL 0x4823
#define FADD_FP2_FP3 GENERAL, 0x09a2
#define FMOVE_FPSR_D0 GENERAL, 0xa800
#define FMOVEM_FP2_TO_A0 GENERAL | AT_A0, 0xf020
#define FSAVE_TO_STACK 0xf327
#define FRESTORE_FROM_STACK 0xf35f

static void run(uint16_t opcode, uint16_t command) {
  before.fpcr |= random_below(2) ? 0xff00 : random_long() & 0xff00;
  switch (random_below(16)) {
    case 0:
      return print(" then=nothing"), PROBE(opcode, command);
    case 1:
      return print(" then=control"), PROBE(opcode, command, FMOVE_FPSR_D0, FNOP);
    case 2:
      return print(" then=multiple"), PROBE(opcode, command, FMOVEM_FP2_TO_A0, FNOP);
    case 3:
      return print(" then=switch"), PROBE(opcode, command, FSAVE_TO_STACK, FRESTORE_FROM_STACK, FNOP);
    case 4:
      returns_once = 1;
      return print(" then=return"), PROBE(opcode, command, FNOP);
    case 5:
      /* A second operation hides the first one's flags, which a difference needs for its explanation. */
      if (command == FMUL || command == FDIV) return print(" then=add"), PROBE(opcode, command, FADD_FP2_FP3);
      /* fall through */
    default:
      return print(" then=fnop"), PROBE(opcode, command, FNOP);
  }
}

int main(void) {
  for_each_special_case(run);
  return 0;
}
