/*
 * Random translation trees. A case builds only the path that its address takes, so that any shape of TC costs the same.
 * No table lies where nothing answers, since Hatari's search takes no notice of a bus error.
 * It prints what PTEST finds, what an access does, what is then in the ATC, and the descriptors with their history.
 */
#include "probe.h"

#define CASES (20000 / SAMPLE)

#define ENABLE 0x80000000
#define SUPERVISOR_ROOT 0x02000000
#define FUNCTION_CODE_LOOKUP 0x01000000
#define OWN_ACCESSES_ARE_TRANSPARENT 0x00008143

enum { INVALID, PAGE, SHORT_TABLE, LONG_TABLE };
#define WRITE_PROTECT 0x004
#define SUPERVISOR_ONLY 0x100
#define NO_LIMIT 0x7fff0000

#define MMUSR_INVALID 0x0400
/* S, W and M, which the manual leaves undefined once I is set. */
#define MMUSR_PROTECTION 0x2a00

/* Each long here holds its own address. */
#define FRAMES 0x00200000
#define FRAMES_BYTES 0x00020000
#define MOST_LEVELS 6

#define D(n) before.registers[n]
#define A(n) before.registers[8 + (n)]

extern const struct {
  const char *name;
  uint32_t writes, code;
} accesses[], accesses_end[];
extern const uint32_t searches[];

static uint32_t slots[MOST_LEVELS][4] __attribute__((aligned(16)));
static uint32_t *descriptors[MOST_LEVELS];
static int depth;

static uint32_t tc, address, space, writes, target;
/* The widths of the address's fields: 0 for the function code, if that is looked up, then TIA on. */
static int widths[6], levels, page_shift;

static int one_in(uint32_t count) { return random_below(count) == 0; }

static void choose_shape(void) {
  int fields, left, initial_shift;
  do {
    fields = 1 + random_below(4);
    page_shift = 8 + random_below(8);
    initial_shift = one_in(2) ? 0 : random_below(16);
    left = 32 - page_shift - initial_shift;
  } while (left < fields || left < 2 || left > 15 * fields);
  tc = ENABLE | (random_long() & (SUPERVISOR_ROOT | FUNCTION_CODE_LOOKUP)) | page_shift << 20 | initial_shift << 16;
  levels = 0;
  if (tc & FUNCTION_CODE_LOOKUP) widths[levels++] = 0;
  for (int field = 0, later = fields - 1; field < fields; field++, later--) {
    int most = left - later < 15 ? left - later : 15, least = left - 15 * later > 1 ? left - 15 * later : 1;
    int width = least + random_below(most - least + 1);
    tc |= width << (12 - 4 * field);
    widths[levels++] = width;
    left -= width;
  }
  /* What follows a field of zero does not count. */
  if (fields < 3 && one_in(4)) tc |= random_long() & 0xf;
}

/* How many bits of the address lie below the index of a level. */
static int bits_below(int level) {
  int bits = page_shift;
  while (++level < levels) bits += widths[level];
  return bits;
}

static uint32_t index_at(int level) {
  return widths[level] ? address >> bits_below(level) & ((1 << widths[level]) - 1) : space;
}

static uint32_t choose_limit(int level) {
  if (level >= levels) return random_long() & 0xffff0000;
  if (!one_in(3)) return one_in(2) ? NO_LIMIT : 0x80000000;
  return (random_long() & 0x80000000) | ((index_at(level) + random_below(3) - 1) & 0x7fff) << 16;
}

static uint32_t choose_status(void) {
  return (random_long() & 0xfef8) | (one_in(8) ? WRITE_PROTECT : 0) | (one_in(8) ? SUPERVISOR_ONLY : 0);
}

/* Fills in the two halves of a descriptor whose table, or whose pages, the index of `level` selects from. */
static void build(uint32_t halves[2], int level) {
  int indirect = level == levels;
  int type = one_in(level > levels ? 8 : indirect ? 3 : 1) ? SHORT_TABLE + random_below(2) : PAGE;
  /* Hatari sends a write astray if the root pointer itself is the page descriptor. */
  if (one_in(12) && (level > 0 || !writes)) type = PAGE;
  if (level > 0 && one_in(24)) type = INVALID;
  halves[0] = choose_limit(level) | (level > 0 ? choose_status() : 0) | type;
  halves[1] = random_long();
  if (type == PAGE) {
    int bits = level < levels ? bits_below(level) + widths[level] : page_shift;
    uint32_t offset = bits == 32 ? address : address & ((1u << bits) - 1);
    halves[1] = target - offset + (random_long() & ((1 << page_shift) - 1) & ~0xff);
  }
  if (type < SHORT_TABLE || level > levels) return;

  uint32_t offset = indirect ? 8 * random_below(2) : index_at(level) << type;
  uint32_t *next = slots[level] + offset % 16 / 4;
  halves[1] = (uint32_t)next - (indirect ? 0 : offset);
  uint32_t below[2];
  descriptors[depth++] = next;
  build(below, level + 1);
  if (type == LONG_TABLE) {
    next[0] = below[0];
    next[1] = below[1];
  } else {
    uint32_t status_bits = (below[0] & 3) == PAGE ? 0xff : level + 1 == levels ? 0x3 : 0xf;
    next[0] = (below[0] & status_bits) | (below[1] & ~status_bits);
  }
}

static void choose_tree(void) {
  static uint32_t root[2], other_root[2] = {NO_LIMIT | SHORT_TABLE, NOWHERE}, transparent;
  choose_shape();
  /* Neither machine has anything at such an address, should it prove transparent. */
  address = (0x02000000 + random_below(0x7e000000)) & ~3;
  target = FRAMES + (random_below(FRAMES_BYTES) & -(1 << page_shift)) + (address & ((1 << page_shift) - 1));
  depth = 0;
  build(root, 0);
  int uses_srp = tc & SUPERVISOR_ROOT && space & 4;
  PMOVE(uses_srp ? root : other_root, srp);
  PMOVE(uses_srp ? other_root : root, crp);
  transparent = one_in(8) ? (address & 0xff000000) ^ (random_long() & 0x0303077f & ~8) ^ 0x8000 : 0;
  PMOVE(&transparent, tt1);
  print(", tc %08x, root %08x %08x, tt1 %x, tables", tc, root[0], root[1], transparent);
}

static void print_descriptors(void) {
  for (int level = 0; level < depth; level++) print(" %08x", *descriptors[level]);
}

static void print_mmusr(const char *name, uint16_t mmusr) {
  print(" %s %04x", name, mmusr & MMUSR_INVALID ? mmusr & ~MMUSR_PROTECTION : mmusr);
}

static void run(uint32_t code) {
  before.pc = code;
  before.sr = SUPERVISOR | NO_INTERRUPTS;
  probe();
}

static void try_tree(void) {
  int access = random_below(accesses_end - accesses), level = one_in(2) ? 7 : 1 + random_below(6);
  /* The last of the accesses have no form that names a space. */
  space = access >= accesses_end - accesses - 2 ? 5 : random_below(7);
  print("%s in space %u", accesses[access].name, space);
  writes = accesses[access].writes;
  choose_tree();
  print_descriptors();
  print(", address %08x, level %u:", address, level);

  probe_tc = tc;
  D(0) = space;
  D(1) = 0;
  A(0) = address;
  A(1) = address & -(1 << page_shift);
  run(searches[level - 1]);
  print_mmusr("search", after.registers[1]);
  print(" to %x", after.registers[10]);

  run(accesses[access].code);
  print(" fault %03x", after.registers[3] & 0x1f7);
  print(" read %x left %x", after.registers[2], *(uint32_t *)target);
  print_mmusr("atc", after.registers[1]);
  print_descriptors();
  print("\n");
  *(uint32_t *)target = target;
}

void note_fault(void);

int main(void) {
  static const uint32_t transparent = OWN_ACCESSES_ARE_TRANSPARENT;
  for (uint32_t at = FRAMES; at < FRAMES + FRAMES_BYTES; at += 4) *(uint32_t *)at = at;
  catch_all_exceptions();
  vectors[2] = note_fault;
  PMOVE(&transparent, tt0);
  for (int count = 0; count < CASES; count++) try_tree();
  return 0;
}
