#include "sandbox.h"

#define PAGE 256
#define ENTRIES 512
/* Function-code lookup, pages of 256 bytes, an initial shift of 15, and one level of nine bits. */
#define TC 0x818f9000
#define SUPERVISOR_IS_TRANSPARENT 0x00ff8143
#define PAGE_DESCRIPTOR 1
#define SHORT_TABLE 2
#define USED 0x08
#define MODIFIED 0x10
#define BUS_ERROR 2
#define TRACE 9
#define SPECIAL_STATUS 5
#define READ 0x40
#define FAULT_ADDRESS_LOW 9
#define ILLEGAL 0x4afc
#define START 0x12345680
#define MOST_FAULTS 4

#define ALIGNED __attribute__((aligned(PAGE)))

/* Program space is a copy that no instruction writes to. It is alike, since Hatari reads (d16,PC) from data space. */
static uint32_t data[2 * PAGE / 4] ALIGNED, code[2 * PAGE / 4] ALIGNED;
static uint32_t data_table[ENTRIES] ALIGNED, code_table[ENTRIES] ALIGNED, spaces[8] ALIGNED;
/* The data table's indirect descriptors lead to these. */
static volatile uint32_t data_pages[2] ALIGNED;

static uint16_t words[INSTRUCTION_WORDS];

/* The pages change places, so that an access which straddles them needs both translations. */
static uint32_t offset_of(uint32_t address) { return (address ^ PAGE) % (2 * PAGE); }

void open_sandbox(void) {
  static uint32_t root[2] = {0x7fff0000 | SHORT_TABLE};
  static const uint32_t transparent = SUPERVISOR_IS_TRANSPARENT;
  for (int index = 0; index < ENTRIES; index++) {
    data_table[index] = (uint32_t)&data_pages[index & 1] | SHORT_TABLE;
    code_table[index] = ((uint32_t)code + offset_of(index * PAGE)) | PAGE_DESCRIPTOR;
  }
  for (size_t index = 0; index < COUNT(data); index++) data[index] = code[index] = awkward_long();
  spaces[1] = (uint32_t)data_table | SHORT_TABLE;
  spaces[2] = (uint32_t)code_table | SHORT_TABLE;
  root[1] = (uint32_t)spaces;
  PMOVE(root, crp);
  PMOVE(&transparent, tt0);
  probe_tc = TC;
  before.pc = START;
  for (int index = 0; index < 16; index++) before.registers[index] = awkward_long();
  catch_all_exceptions();
}

/* Any of these may be a full extension word, so it gets none of the combinations that the manual reserves. */
static uint16_t random_word(void) {
  uint16_t word = awkward_long();
  if (!(word & 0x0100)) return word;
  word &= ~0x0008;
  if (!(word & 0x0030)) word |= 0x0010;
  return word & 0x0040 || (word & 7) == 4 ? word & ~0x0004 : word;
}

uint16_t *choose_case(uint16_t opcode) {
  words[0] = opcode;
  for (int index = 1; index < INSTRUCTION_WORDS; index++) words[index] = random_word();
  for (int index = random_long() & 1; index < 16; index += 2) before.registers[index] = awkward_long();
  before.sr = TRACE_ALL | NO_INTERRUPTS | (random_long() & 31);
  return words;
}

void poke(uint32_t address, uint32_t value, int bytes) {
  for (int byte = 0; byte < bytes; byte++) {
    uint32_t offset = offset_of(address + byte);
    ((uint8_t *)data)[offset] = ((uint8_t *)code)[offset] = value >> 8 * (bytes - 1 - byte);
  }
}

static void map_page(int page) { data_pages[page] = ((uint32_t)data + offset_of(page * PAGE)) | PAGE_DESCRIPTOR; }

static void undo_writes(int printing) {
  if (!((data_pages[0] | data_pages[1]) & MODIFIED)) return;
  for (size_t index = 0; index < COUNT(data); index++) {
    if (data[index] == code[index]) continue;
    if (printing) print(" (%x) %08x", offset_of(4 * index), data[index]);
    data[index] = code[index];
  }
}

static void run_traced(void) {
  memcpy((char *)code + offset_of(START), words, sizeof words);
  memcpy((char *)data + offset_of(START), words, sizeof words);
  map_page(0);
  map_page(1);
  probe();
}

static void print_name(void) {
  static uint32_t number;
  print("%04x %04x %04x, ccr %02x, case %u:", words[0], words[1], words[2], before.sr & 31, number++);
}

static void print_outcome(void) {
  const uint16_t *frame = print_frame(top_frame());
  if (frame < (uint16_t *)INTERRUPT_STACK) print_frame(frame);
  print_changed_registers();
  undo_writes(1);
  print("\n");
}

void run_case(void) {
  print_name();
  run_traced();
  print_outcome();
}

/* Hatari forgets a trace when the last write faults, so a first run finds the place for an ILLEGAL that ends the second. */
void run_case_with_faults(void) {
  before.sr = TRACE_ALL | NO_INTERRUPTS;
  run_traced();
  undo_writes(0);
  const uint16_t *frame = top_frame();
  uint32_t next = frame[1] << 16 | frame[2];
  int goes_on = vector_of(frame) == TRACE && !(frame[0] & SUPERVISOR) && next % 2 == 0;
  int jumps_into_itself = next - START > sizeof words && (next - START) % (2 * PAGE) < sizeof words;
  if (!goes_on || jumps_into_itself || !((data_pages[0] | data_pages[1]) & USED)) return;

  uint16_t *end = (uint16_t *)code + offset_of(next) / 2, covered = *end;
  *end = ILLEGAL;
  data_pages[0] = data_pages[1] = 0;
  /* Hatari clears the condition codes when a read faults. */
  before.sr = NO_INTERRUPTS;
  print_name();
  probe();
  for (int faults = 0; faults < MOST_FAULTS && vector_of(top_frame()) == BUS_ERROR; faults++) {
    print_frame(top_frame());
    /* Hatari steps (An)+ back for a second fault, and has finished the instruction at a last write. */
    if (faults == 0 && top_frame()[SPECIAL_STATUS] & READ) print_changed_registers();
    map_page(top_frame()[FAULT_ADDRESS_LOW] / PAGE & 1);
    resume_probe();
  }
  *end = covered;
  print_outcome();
}
