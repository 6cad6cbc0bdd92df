/* Every kind of instruction in every addressing mode, legal or not; the predicates; FSAVE and FRESTORE. */
#include "probe.h"

#define FDBCC 0xf248
#define USER 0x0700
#define BSUN 0x8000
#define INDEX_D0_PLUS_4 0x0804

/* Runs an instruction whose effective address, if it has one, lies in `memory` or just after the code. */
static void with_address(uint16_t opcode, int has_command, uint16_t command) {
  uint16_t words[4] = {opcode, command};
  size_t count = 1 + has_command;
  uint32_t middle = (uint32_t)&memory[MIDDLE];
  int mode = opcode >> 3 & 7, field = opcode & 0x3f;
  if (field == 0x39) words[count++] = middle >> 16;
  if (field == 0x38 || field == 0x39) words[count++] = middle;
  if (mode == 5 || field == 0x3a || (opcode & ~7) == FDBCC) words[count++] = 8;
  if (mode == 6 || field == 0x3b) words[count++] = INDEX_D0_PLUS_4;
  probe_words(words, count);
}

/* Any effective address field but those that name the stack pointer. */
static int any_field(void) {
  int field = random_below(64);
  return field > 7 && field < 0x38 && (field & 7) == 7 ? any_field() : field;
}

static void begin(const char *kind) {
  prepare();
  starts_null = random_below(16) == 0;
  print("%s%s", kind, starts_null ? " null" : "");
}

static void general(void) {
  begin("general");
  uint16_t command = random_long();
  /* The values program has the transcendentals and the constants. Here every result is exact. */
  static const uint8_t opmodes[] = {0x00, 0x05, 0x1b, 0x22, 0x28, 0x2b, 0x2f, 0x38, 0x39,
                                    0x3a, 0x3b, 0x3c, 0x3d, 0x3e, 0x3f, 0x40, 0x62, 0x77};
  int is_constant = (command & 0xfc00) == 0x5c00, is_packed = (command & 0xcc00) == 0x4c00 && !is_constant;
  if (!(command & 0xa000)) command = (command & ~0x7f) | (is_constant ? 0x32 : opmodes[random_below(COUNT(opmodes))]);
  if (is_packed) {
    for (int index = 0; index < MEMORY_LONGS; index++) memory[index] = 0;
    before.fp[command >> 7 & 7] = (extended){{0x40000000, 0xc0000000, 0}};
  }
  with_address(GENERAL | any_field(), 1, command);
}

static void conditional(int conditions, int predicate) {
  prepare();
  before.fpsr = conditions << 24;
  before.fpcr = random_below(4) ? 0 : BSUN;
  before.d[1] = random_below(3) | 0x50000;
  print("conditional fpsr=%08x d1=%x", before.fpsr, before.d[1]);
  switch (random_below(8)) {
    case 0:
      return PROBE(0xf280 | predicate, 8);
    case 1:
      return PROBE(0xf2c0 | predicate, 0, 8);
    case 2:
      return PROBE(FDBCC | 1, predicate, 8);
    case 3:
      return PROBE(0xf27a + random_below(3), predicate);
    case 4:
      return PROBE(0xf241, predicate);
    default:
      return with_address(0xf240 | any_field(), 1, predicate);
  }
}

static void save(void) {
  begin("save");
  if (random_below(8) == 0) status_register = USER, print(" user");
  with_address(0xf300 | any_field(), 0, 0);
}

static void restore(void) {
  static const uint16_t formats[] = {0x0000, 0x0018, 0x00ff, 0x1f00 + IDLE_FRAME_BYTES, 0x1f00 + IDLE_FRAME_BYTES,
                                     0x1f18, 0x1f38, 0x1f1c, 0x2018, 0x4100};
  uint32_t format = formats[random_below(COUNT(formats))] << 16;
  begin("restore");
  for (int index = 0; index < MEMORY_LONGS; index++) memory[index] = index < MIDDLE + 3 ? format : 0x5c0effff;
  if (random_below(8) == 0) status_register = USER, print(" user");
  print(" format=%08x", format);
  with_address(0xf340 | any_field(), 0, 0);
}

static void reserved(void) {
  begin("reserved");
  PROBE(0xf380 | random_below(0x80));
}

int main(void) {
  for (int turn = 0; turn < 16 * 64 * 8; turn++)
    if (sampled()) conditional(turn >> 9, turn >> 3 & 63);
  for (int turn = 0; turn < 20000 / SAMPLE; turn++) general();
  for (int turn = 0; turn < 1000 / SAMPLE; turn++) save(), restore(), reserved();
  return 0;
}
