/* Operands at the edges of each format, and the cases that use them. */
#pragma once
#include "probe.h"

/* Runs the instruction, whose first word is given too. */
typedef void (*runner)(uint16_t opcode, uint16_t command);

/* Prepares each case, begins its line, and hands it to `run`. The mode byte is random. */
void for_each_special_case(runner run);
