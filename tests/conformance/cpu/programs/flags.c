/* The instructions whose flags the manual leaves undefined, and those whose second word matters most. */
#include "sandbox.h"

#define CASES (2048 / SAMPLE)
#define D0 before.registers[0]
#define D1 before.registers[1]
#define A0 before.registers[8]
#define A1 before.registers[9]

/* Each takes its operands from D0 and D1, or (A0). Of the second word, the bits of the mask stay random. */
static const struct {
  uint16_t opcode, extension, mask;
} forms[] = {
    {0xc300}, {0x8300}, {0x4801},                         /* ABCD, SBCD, NBCD */
    {0x82c0}, {0x83c0},                                   /* DIVU.W, DIVS.W */
    {0x4c40, 0x1000, 0x0403}, {0x4c40, 0x1800, 0x0403},   /* DIVU.L, DIVS.L */
    {0x4c00, 0x1000, 0x0403}, {0x4c00, 0x1800, 0x0403},   /* MULU.L, MULS.L */
    {0x4380}, {0x4300},                                   /* CHK.W, CHK.L */
    {0x00d0, 0x1000, 0x8800}, {0x02d0, 0x1000, 0x8800},   /* CMP2 and CHK2 */
    {0x04d0, 0x1000, 0x8800},
    {0x0ad0, 0, 0x0041},      {0x0ed0, 0, 0x0041},        /* CAS */
    {0x0cfc, 0x8000, 0x00c1}, {0x0efc, 0x8000, 0x00c1},   /* CAS2 */
};

/* Every pair of bytes, with X clear and set. One line stands for 512 cases. */
#define DECIMAL_ROWS(instruction)                                                                      \
  for (uint32_t source = random_below(SAMPLE); source < 256; source += SAMPLE) {                       \
    uint32_t hash = 0;                                                                                 \
    for (uint32_t index = 0; index < 512; index++) {                                                   \
      uint32_t result = index & 0xff, flags = (index >> 4 & 0x10) | (random_long() & 0x0f);            \
      __asm__("move.w %1,%%ccr; " instruction " %2,%0; move.w %%ccr,%1" : "+d"(result), "+d"(flags) : "d"(source)); \
      hash = hash * 0x01000193 ^ (result << 8 | flags);                                                \
    }                                                                                                  \
    print(instruction " of %02x: %08x\n", source, hash);                                               \
  }

static void try_form(int index) {
  uint16_t opcode = forms[index].opcode;
  uint16_t *words = choose_case(opcode);
  int is_cas = opcode >> 11 == 1;
  int bytes = 1 << ((opcode >> 9 & 3) - is_cas);
  words[1] = forms[index].extension | (random_long() & forms[index].mask);
  words[2] = 0x9000 | (random_long() & 0x00c1);
  if (opcode < 0x1000) {
    /* Bounds, or operands that the comparison often finds equal. */
    poke(A0, is_cas && random_below(2) ? D0 : awkward_long(), bytes);
    poke(is_cas ? A1 : A0 + bytes, random_below(4) < (is_cas ? 3 : 1) ? D1 : awkward_long(), bytes);
  }
  run_case();
}

int main(void) {
  DECIMAL_ROWS("abcd")
  DECIMAL_ROWS("sbcd")
  open_sandbox();
  for (size_t index = 0; index < COUNT(forms); index++) {
    for (int count = 0; count < CASES; count++) try_form(index);
  }
  return 0;
}
