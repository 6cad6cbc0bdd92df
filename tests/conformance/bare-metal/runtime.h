/*
 * What a bare-metal program has to work with. Its `main` starts in supervisor mode, with interrupts masked and the MMU
 * off. Each line that it prints is one case, as "name: result".
 *
 *   $00001000  variables, up to 1 MiB
 *   $00100000  free RAM
 *   $00400000  the top of the stack, and the end of RAM
 *   $00e00000  code and constants, up to 512 KiB; never write here
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#define FREE_RAM 0x00100000
/* Nothing answers here on either machine. */
#define NOWHERE 0x40000000

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* VBR points here. An entry that is left alone prints the exception's frame and ends the program as a failure. */
extern void (*vectors[256])(void);

/* Knows %s, %c, %u and %x, the last with a width of one digit, as in %08x. End a line only while the MMU is off. */
void print(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same numbers on both machines, from the seed of the run. */
uint32_t random_long(void);
uint32_t random_below(uint32_t limit);

void *memcpy(void *to, const void *from, size_t length);
void *memset(void *to, int byte, size_t length);
