/* Every first word but the FPU's, or one in SAMPLE, with random words after it. PAGED takes its pages away. */
#include "sandbox.h"

static int is_for_the_fpu(uint32_t opcode) { return (opcode & 0xfe00) == 0xf200; }

static int is_a_native_feature(uint32_t opcode) { return (opcode & 0xfffe) == 0x7300; }

static int may_read_program_space(uint32_t opcode) { return (opcode & 0x3e) == 0x3a; }

int main(void) {
  open_sandbox();
  for (uint32_t first = 0; first < 0x10000; first += SAMPLE) {
    uint32_t opcode = first + random_below(SAMPLE);
    if (is_for_the_fpu(opcode) || is_a_native_feature(opcode)) continue;
    choose_case(opcode);
    if (!PAGED)
      run_case();
    else if (!may_read_program_space(opcode))
      run_case_with_faults();
  }
  return 0;
}
