/* Runs a few words of code from a known state, and prints all that they changed. */
#pragma once
#include "runtime.h"

typedef struct {
  uint32_t longs[3];
} extended;

/* probe.S knows this order. */
typedef struct {
  uint32_t d[8], a[7];
  extended fp[8];
  uint32_t fpcr, fpsr, fpiar;
} registers;

/* Where operands lie. A0 points at its middle. */
#define MEMORY_LONGS 64
#define MIDDLE (MEMORY_LONGS / 2)

enum { LONG, SINGLE, EXTENDED, PACKED, WORD, DOUBLE, BYTE, DYNAMIC_PACKED };

#define GENERAL 0xf200
#define AT_A0 0x10
#define FNOP 0xf280, 0x0000

extern registers before;
extern uint32_t memory[MEMORY_LONGS];
extern uint16_t status_register;
/* The FPU is in its null state when the code starts, whatever `before` says. */
extern uint8_t starts_null;
/* The handler of the first exception does nothing but RTE. */
extern uint8_t returns_once;

/* Gives all of the above a plain value. */
void prepare(void);

/* Whether to run a case: in the quick slice, only one in `SAMPLE` runs. */
int sampled(void);

void print_extended(const char *name, const extended *number);

/* TRAP #0 follows the words. Ends the line that the caller began with the case's name. */
void probe_words(const uint16_t *words, size_t count);
#define PROBE(...) probe_words((uint16_t[]){__VA_ARGS__}, COUNT(((uint16_t[]){__VA_ARGS__})))
