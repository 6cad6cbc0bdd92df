#include "runtime.h"

#include <stdarg.h>

void write_text(const char *text);
void power_off(void) __attribute__((noreturn));
int main(void);

void (*vectors[256])(void);

static char line[1024];
static size_t line_length;

static inline void put(char character) {
  line[line_length++] = character;
  if (character != '\n' && line_length < sizeof line - 1) return;
  line[line_length] = 0;
  line_length = 0;
  write_text(line);
}

static void put_decimal(uint32_t value, int width) {
  if (value >= 10 || width > 1) put_decimal(value / 10, width - 1);
  put('0' + value % 10);
}

static void put_hexadecimal(uint32_t value, int width) {
  int shift = 28;
  while (shift > 0 && shift >= 4 * width && value >> shift == 0) shift -= 4;
  for (; shift >= 0; shift -= 4) put("0123456789abcdef"[value >> shift & 15]);
}

void print(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  for (; *format; format++) {
    if (*format != '%') {
      put(*format);
      continue;
    }
    int width = 0;
    while (*++format >= '0' && *format <= '9') width = *format - '0';
    if (*format == 's')
      for (const char *text = va_arg(arguments, const char *); *text; text++) put(*text);
    else if (*format == 'c')
      put(va_arg(arguments, int));
    else
      (*format == 'x' ? put_hexadecimal : put_decimal)(va_arg(arguments, uint32_t), width);
  }
  va_end(arguments);
}

/* A counter, stirred by MurmurHash3's finaliser. */
uint32_t random_long(void) {
  static uint32_t counter = SEED;
  uint32_t bits = counter += 0x9e3779b9;
  bits = (bits ^ bits >> 16) * 0x85ebca6b;
  bits = (bits ^ bits >> 13) * 0xc2b2ae35;
  return bits ^ bits >> 16;
}

uint32_t random_below(uint32_t limit) { return random_long() % limit; }

void *memcpy(void *to, const void *from, size_t length) {
  for (size_t index = 0; index < length; index++) ((char *)to)[index] = ((const char *)from)[index];
  return to;
}

void *memset(void *to, int byte, size_t length) {
  for (size_t index = 0; index < length; index++) ((char *)to)[index] = byte;
  return to;
}

void report_exception(const uint16_t *frame) {
  print("\nexception %u at %04x%04x, with SR %04x\n", (frame[3] & 0xfff) / 4, frame[1], frame[2], frame[0]);
  power_off();
}

/* The two marks tell a program's lines from an emulator's own, and a whole run from one that was cut short. */
void run_main(void) {
  print("\nBEGIN\n");
  main();
  print("END\n");
  power_off();
}
