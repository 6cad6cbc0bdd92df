/* Every operation on special operands, with all traps disabled. */
#include "specials.h"

static void run(uint16_t opcode, uint16_t command) { PROBE(opcode, command); }

int main(void) {
  for_each_special_case(run);
  return 0;
}
