#include "probe.h"

#define DATA_FAULT 0x0100
#define READ 0x0040
#define STAGE_B_FAULT 0x4000
#define STAGE_C_FAULT 0x8000
/* DF, RM, RW, SIZE and the function code. */
#define DATA_CYCLE 0x01f7
#define ADDRESS_ERROR 3

void caught(void);

struct state before = {.isp = INTERRUPT_STACK, .msp = MASTER_STACK}, after;
uint32_t probe_tc;

void catch_all_exceptions(void) {
  for (int vector = 2; vector < 256; vector++) vectors[vector] = caught;
}

const uint16_t *top_frame(void) { return (const uint16_t *)(after.sr & MASTER ? after.msp : after.isp); }

int vector_of(const uint16_t *frame) { return (frame[3] & 0xfff) / 4; }

static uint32_t long_at(const uint16_t *frame, int offset) { return frame[offset / 2] << 16 | frame[offset / 2 + 1]; }

/*
 * Which of the two formats a fault makes is a known difference, so this prints what a handler learns from either.
 * After a last write the short frame holds the state of the next instruction.
 */
static void print_bus_fault(const uint16_t *frame, int format) {
  uint16_t status = frame[5];
  uint32_t stage_b = format == 0xa ? long_at(frame, 2) + 4 : long_at(frame, 0x24);
  int bytes = status >> 4 & 3;
  if (vector_of(frame) == ADDRESS_ERROR) {
    print(" format %x sr %04x pc %x", format, frame[0], long_at(frame, 2));
  } else if (!(status & DATA_FAULT)) {
    uint32_t address = status & STAGE_B_FAULT ? stage_b : status & STAGE_C_FAULT ? stage_b - 2 : 0;
    print(" sr %04x pc %x fetch %x", frame[0], long_at(frame, 2), address & ~3);
  } else {
    print(" ssw %03x at %x", status & DATA_CYCLE, long_at(frame, 0x10));
    if (status & READ)
      print(" format %x sr %04x pc %x", format, frame[0], long_at(frame, 2));
    else
      print(" data %x", long_at(frame, 0x18) & (bytes ? (1 << 8 * bytes) - 1 : ~0));
  }
}

const uint16_t *print_frame(const uint16_t *frame) {
  static const uint8_t words[16] = {[0] = 4, [1] = 4, [2] = 6, [9] = 10, [0xa] = 16, [0xb] = 46};
  int format = frame[3] >> 12;
  print(" [vector %u", vector_of(frame));
  if (format >= 0xa)
    print_bus_fault(frame, format);
  else
    print(" format %x sr %04x pc %x", format, frame[0], long_at(frame, 2));
  if (format == 2 || format == 9) print(" after %x", long_at(frame, 8));
  print("]");
  return frame + words[format];
}

void print_changed_registers(void) {
  for (int index = 0; index < 16; index++) {
    if (after.registers[index] == before.registers[index]) continue;
    print(" %c%u %x>%x", "da"[index / 8], index % 8, before.registers[index], after.registers[index]);
  }
}

uint32_t awkward_long(void) {
  static const uint32_t limits[8] = {0, 0, 0x20, 0x80, 0x100, 0x8000, 0x10000, 0x80000000};
  uint32_t choice = random_long(), bits = random_long();
  uint32_t near_limit = limits[choice >> 8 & 7] + (bits & 3) - 2;
  switch (choice & 7) {
    case 0:
    case 1:
      return near_limit;
    case 2:
      return (bits & 0xffff0000) | (near_limit & 0xffff);
    case 3:
      return (int32_t)bits >> (choice >> 27);
    case 4:
      return bits << (choice >> 27);
    default:
      return bits;
  }
}
