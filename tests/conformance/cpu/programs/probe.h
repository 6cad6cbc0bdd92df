/* Runs some code from a given state until its first exception. */
#pragma once
#include "runtime.h"

struct state {
  /* D0 to A6, then the user's stack pointer. */
  uint32_t registers[16];
  uint32_t isp, msp, pc;
  uint16_t sr;
};

/* What the code starts with, and what the exception's handler finds. */
extern struct state before, after;
/* TC while the code runs. The supervisor's own accesses must be transparent. */
extern uint32_t probe_tc;

#define INTERRUPT_STACK 0x000f0000
#define MASTER_STACK 0x000e0000

#define TRACE_ALL 0x8000
#define TRACE_FLOW 0x4000
#define SUPERVISOR 0x2000
#define MASTER 0x1000
#define NO_INTERRUPTS 0x0700

#define PMOVE(from, to) __asm__ volatile("pmove (%0),%%" #to : : "a"(from) : "memory")

void catch_all_exceptions(void);
void probe(void);
/* Returns from the exception that ended the last probe, and goes on until the next. */
void resume_probe(void);

const uint16_t *top_frame(void);
int vector_of(const uint16_t *frame);
/* Prints what the manual defines of a frame, and gives the place after it. */
const uint16_t *print_frame(const uint16_t *frame);
void print_changed_registers(void);
/* A random number that is often near a limit of some size. */
uint32_t awkward_long(void);
