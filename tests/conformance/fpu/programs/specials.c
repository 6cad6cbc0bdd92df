#include "specials.h"

#define LIST(array) array, COUNT(array)

static const extended extendeds[] = {
    {{0x00000000, 0x00000000, 0x00000000}}, /* zero */
    {{0x3fff0000, 0x00000000, 0x00000000}}, /* an unnormal zero */
    {{0x7fff0000, 0x00000000, 0x00000000}}, /* infinity */
    {{0x7fff0000, 0x80000000, 0x00000000}}, /* infinity, with the integer bit */
    {{0x7fff0000, 0xffffffff, 0xffffffff}}, /* quiet NaNs */
    {{0x7fff0000, 0x41234567, 0x89abcdef}},
    {{0x7fff0000, 0xa5a5a5a5, 0x5a5a5a5a}}, /* signalling NaNs */
    {{0x7fff0000, 0x00000000, 0x00000001}},
    {{0x3fff0000, 0x80000000, 0x00000000}}, /* 1 */
    {{0x40000000, 0x80000000, 0x00000000}}, /* 2 */
    {{0x00000000, 0x00000000, 0x00000001}}, /* the least denormal */
    {{0x7ffe0000, 0xffffffff, 0xffffffff}}, /* the greatest number */
    /* The transcendentals stop here. */
    {{0x00000000, 0x7fffffff, 0xffffffff}}, /* the greatest denormal */
    {{0x00000000, 0x80000000, 0x00000000}}, /* the least normal number */
    {{0x00010000, 0x80000000, 0x00000001}},
    {{0x00050000, 0x00001234, 0x56789abc}}, /* an unnormal that stays denormal */
    {{0x40100000, 0x0000c000, 0x00000000}}, /* an unnormal 3 */
    {{0x3ffe0000, 0x80000000, 0x00000000}}, /* 0.5 */
    {{0x3ffe0000, 0xffffffff, 0xffffffff}},
    {{0x3fff0000, 0xc0000000, 0x00000000}}, /* 1.5 */
    {{0x3ffd0000, 0xaaaaaaaa, 0xaaaaaaab}}, /* a third */
    {{0x40050000, 0xff000000, 0x00000000}}, /* 127.5 */
    {{0x400d0000, 0x80000000, 0x00000000}}, /* 16,384 */
    {{0x400e0000, 0x80008000, 0x00000000}}, /* 32,768.5 */
    {{0x401e0000, 0x80000000, 0x00000000}}, /* 2^31 */
    {{0x403e0000, 0xffffffff, 0xffffffff}}, /* 2^64 - 1 */
    {{0x407e0000, 0xffffff80, 0x00000000}}, /* half a unit past the greatest single */
    {{0x3f800000, 0xffffffc0, 0x00000000}}, /* just below the least normal single */
    {{0x3f690000, 0x80000000, 0x00000000}}, /* half the least single */
    {{0x43fe0000, 0xffffffff, 0xfffffc00}}, /* the same three for doubles */
    {{0x3c000000, 0xffffffff, 0xfffffe00}},
    {{0x3bcc0000, 0x80000000, 0x00000000}},
};
#define FOR_TRANSCENDENTALS 12

static const extended singles[] = {{{0}},          {{1}},          {{0x007fffff}}, {{0x00800000}}, {{0x7f7fffff}},
                                   {{0x7f800000}}, {{0x7f800001}}, {{0x7fa5a5a5}}, {{0x7fc00000}}, {{0x7fffffff}}};

static const extended doubles[] = {
    {{0, 0}},          {{0, 1}},          {{0x000fffff, ~0}}, {{0x00100000, 0}}, {{0x7fefffff, ~0}},
    {{0x7ff00000, 0}}, {{0x7ff00000, 1}}, {{0x7ff5a5a5, 7}},  {{0x7ff80000, 0}}, {{0x7fffffff, ~0}}};

static const extended integers[] = {{{0}}, {{0x01010101}}, {{0x7fffffff}}};

static const extended packeds[] = {
    {{0x00000000, 0x00000000, 0x00000000}}, {{0x41230000, 0x00000000, 0x00000000}}, /* zeros */
    {{0x7fff0000, 0x00000000, 0x00000000}},                                         /* infinity */
    {{0x7fff0000, 0xc1234567, 0x89abcdef}}, {{0x7fff0000, 0x81234567, 0x89abcdef}}, /* NaNs */
    {{0x00000001, 0x00000000, 0x00000000}}, {{0x40010001, 0x00000000, 0x00000000}}, /* 1 and 0.1 */
    {{0x00160001, 0x23456789, 0x01234567}}, {{0x00030000, 0x00125000, 0x00000000}}, /* a leading zero */
    {{0x09990009, 0x99999999, 0x99999999}}, {{0x49990000, 0x00000000, 0x00000001}}, /* the greatest and the least */
    {{0x0016000f, 0xabcdef00, 0x00000000}}, {{0x000f0001, 0x00000000, 0x00000000}}, /* digits past 9 */
    {{0x3002fff1, 0x25000000, 0x00000000}},                                         /* unused bits set */
};

static const uint8_t exact_monadics[] = {0x00, 0x01, 0x03, 0x04, 0x18, 0x1a, 0x1e, 0x1f, 0x3a};
static const uint8_t dyadics[] = {0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x27, 0x28, 0x38};
static const uint8_t transcendentals[] = {0x02, 0x06, 0x08, 0x09, 0x0a, 0x0c, 0x0d, 0x0e, 0x0f, 0x10,
                                          0x11, 0x12, 0x14, 0x15, 0x16, 0x19, 0x1c, 0x1d, 0x31};
static const int8_t k_factors[] = {-64, -17, -5, -1, 0, 1, 2, 16, 17, 18, 63};

static runner run;

static extended with_sign(extended number, int negative) {
  number.longs[0] |= negative << 31;
  return number;
}

static void begin(const char *kind) {
  prepare();
  before.fpcr = random_below(16) << 4;
  before.fpsr = random_below(4) ? 0 : random_long() & 0x0ffffff8;
  print("%s fpsr=%08x", kind, before.fpsr);
}

static void inwards(const char *kind, int format, int opmode, const extended *target, extended source) {
  if (!sampled()) return;
  begin(kind);
  if (target) before.fp[0] = *target, print_extended("fp0", target);
  *(extended *)&memory[MIDDLE] = source;
  print_extended("source", &source);
  run(GENERAL | AT_A0, 0x4000 | format << 10 | opmode);
}

static void monadic(const char *kind, int format, int opmode, const extended *sources, size_t count) {
  for (size_t index = 0; index < count; index++)
    for (int turn = 0; turn < 16; turn++) inwards(kind, format, opmode, NULL, with_sign(sources[index], turn & 1));
}

static void dyadic(int opmode) {
  for (size_t first = 0; first < COUNT(extendeds); first++)
    for (size_t second = 0; second < COUNT(extendeds); second++)
      for (int signs = 0; signs < 4; signs++) {
        extended target = with_sign(extendeds[first], signs >> 1);
        inwards("dyadic", EXTENDED, opmode, &target, with_sign(extendeds[second], signs & 1));
      }
}

static void outwards(int format, int k_factor) {
  for (size_t index = 0; index < COUNT(extendeds); index++)
    for (int turn = 0; turn < 16; turn++) {
      if (!sampled()) continue;
      begin(format == PACKED ? "pack" : "store");
      before.fp[0] = with_sign(extendeds[index], turn & 1);
      print_extended("source", &before.fp[0]);
      run(GENERAL | AT_A0, 0x6000 | format << 10 | (k_factor & 0x7f));
    }
}

static void constants(void) {
  for (int turn = 0; turn < 64 * 32; turn++) {
    if (!sampled()) continue;
    begin("constant");
    run(GENERAL, 0x5c00 | turn / 32);
  }
}

void for_each_special_case(runner given) {
  run = given;
  for (size_t index = 0; index < COUNT(exact_monadics); index++)
    monadic("monadic", EXTENDED, exact_monadics[index], LIST(extendeds));
  for (size_t index = 0; index < COUNT(transcendentals); index++)
    monadic("transcendental", EXTENDED, transcendentals[index], extendeds, FOR_TRANSCENDENTALS);
  for (size_t index = 0; index < COUNT(dyadics); index++) dyadic(dyadics[index]);
  monadic("load", SINGLE, 0, LIST(singles));
  monadic("load", DOUBLE, 0, LIST(doubles));
  monadic("load", LONG, 0, LIST(integers));
  monadic("load", WORD, 0, LIST(integers));
  monadic("load", BYTE, 0, LIST(integers));
  monadic("unpack", PACKED, 0, LIST(packeds));
  monadic("unpack", PACKED, 0x22, LIST(packeds));
  for (int format = LONG; format <= BYTE; format++)
    if (format != PACKED) outwards(format, 0);
  for (size_t index = 0; index < COUNT(k_factors); index++) outwards(PACKED, k_factors[index]);
  constants();
}
