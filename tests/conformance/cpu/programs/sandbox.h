/*
 * Runs any one instruction in user mode, traced. Every address leads to the same two small pages of data, or of code,
 * so whatever its words and registers hold, it stays in bounds.
 */
#pragma once
#include "probe.h"

#define INSTRUCTION_WORDS 11

void open_sandbox(void);
/* Chooses new words and registers, which the caller may then change. */
uint16_t *choose_case(uint16_t opcode);
/* Puts a number where an address of the sandbox leads. */
void poke(uint32_t address, uint32_t value, int bytes);
/* Prints the case's line. */
void run_case(void);
/* Likewise, if the instruction has operands in memory. Their pages are missing, and each fault is put right. */
void run_case_with_faults(void);
