#include "probe.h"

#define TRAP_0 0x4e40
#define CODE_WORDS 32
#define SUPERVISOR 0x2700

void enter_code(uint16_t *code);
void leave_code(void);

registers before, after;
uint32_t memory[MEMORY_LONGS];
uint16_t status_register;
uint8_t starts_null, returns_once;

/* Apart from the variables, whose writes would each make an emulator look for changed code. */
static uint16_t *const code = (uint16_t *)FREE_RAM;
uint16_t exception_frame[10];
uint32_t state_frame[25];

void prepare(void) {
  if (vectors[2] != leave_code)
    for (int vector = 2; vector < 256; vector++) vectors[vector] = leave_code;
  for (int index = 0; index < 8; index++) {
    before.d[index] = 0x11111111 * index;
    before.fp[index] = (extended){{0x40000000, 0x80000000 + (index << 24), index}};
  }
  for (int index = 0; index < 7; index++) before.a[index] = (uint32_t)&memory[MIDDLE];
  for (int index = 0; index < MEMORY_LONGS; index++) memory[index] = 0x3ff05a00 + index;
  before.fpcr = before.fpsr = before.fpiar = starts_null = returns_once = 0;
  status_register = SUPERVISOR;
}

int sampled(void) { return random_below(SAMPLE) == 0; }

void print_extended(const char *name, const extended *number) {
  print(" %s=%08x.%08x.%08x", name, number->longs[0], number->longs[1], number->longs[2]);
}

static void print_exception(void) {
  uint32_t pc = exception_frame[1] << 16 | exception_frame[2], format = exception_frame[3] >> 12;
  print(" vector=%u pc=%x", (exception_frame[3] & 0xfff) / 4, pc - (uint32_t)code);
  if (format == 2 || format == 9)
    print(" format=%x from=%x", format, (exception_frame[4] << 16 | exception_frame[5]) - (uint32_t)code);
  else if (format == 3 && !IDLE_FRAME_BYTES)
    print(" format=3 address=%04x%04x", exception_frame[4], exception_frame[5]);
  else if (format != 0)
    print(" format=%x", format);
  if (format == 9) print(" word=%04x address=%04x%04x", exception_frame[7], exception_frame[8], exception_frame[9]);
  if (exception_frame[0] != status_register) print(" sr=%04x", exception_frame[0]);
}

static void print_fpu(void) {
  for (int index = 0; index < 8; index++) {
    const uint32_t *was = before.fp[index].longs, *is = after.fp[index].longs;
    if (was[0] != is[0] || was[1] != is[1] || was[2] != is[2])
      print_extended((char[]){'f', 'p', '0' + index, 0}, &after.fp[index]);
  }
  if (after.fpcr != before.fpcr) print(" fpcr=%04x", after.fpcr);
  print(" fpsr=%08x", after.fpsr);
  if (after.fpiar != before.fpiar) print(" fpiar=%x", after.fpiar);

  const uint32_t *end = state_frame + 1 + IDLE_FRAME_BYTES / 4;
  if (!IDLE_FRAME_BYTES || state_frame[0] != (0x1f00 + IDLE_FRAME_BYTES) << 16)
    return print(" frame=%08x", state_frame[0]);
  if (state_frame[1]) print(" command=%08x", state_frame[1]);
  if (end[-5] | end[-4] | end[-3]) print_extended("operand", (const extended *)(end - 5));
  if (end[-1] != 0x5c0effff) print(" flags=%08x", end[-1]);
}

void probe_words(const uint16_t *words, size_t count) {
  uint32_t earlier[MEMORY_LONGS];
  for (size_t index = 0; index < CODE_WORDS; index++) code[index] = index < count ? words[index] : TRAP_0;
  for (int index = 0; index < MEMORY_LONGS; index++) earlier[index] = memory[index];
  print(" code=");
  for (size_t index = 0; index < count; index++) print(index ? ".%04x" : "%04x", words[index]);
  print(" fpcr=%04x:", before.fpcr);

  if (starts_null)
    for (int index = 0; index < 8; index++) before.fp[index] = (extended){{0x7fff0000, ~0, ~0}};
  enter_code(code);

  print_exception();
  for (int index = 0; index < 8; index++)
    if (after.d[index] != before.d[index]) print(" d%u=%08x", index, after.d[index]);
  for (int index = 0; index < 7; index++)
    if (after.a[index] != before.a[index]) print(" a%u=%x", index, after.a[index]);
  for (int index = 0; index < MEMORY_LONGS; index++)
    if (memory[index] != earlier[index]) print(" m%u=%08x", index, memory[index]);
  print_fpu();
  print("\n");
}
