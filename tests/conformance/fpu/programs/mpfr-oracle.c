/*
 * Runs on the host. Says what an instruction should give for each case in a file, with MPFR doing all arithmetic and
 * rounding. Cases and results are the records of batch.ts. It knows nothing of NaN operands.
 *
 *   mpfr-oracle COMMAND_WORD FILE
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <mpfr.h>

enum { OPERR = 0x20, OVFL = 0x10, UNFL = 0x08, DZ = 0x04, INEX2 = 0x02, INEX1 = 0x01 };
enum { LONG, SINGLE, EXTENDED, PACKED, WORD, DOUBLE, BYTE, DYNAMIC_PACKED };
enum { BIAS = 0x3fff, SPECIAL = 0x7fff, DIGITS = 17 };

/* The bits of mantissa, and the least and greatest power of two of a normal number. */
typedef struct {
  int bits, lowest, highest;
} format;

static const format extended = {64, -16383, 16383}, single = {24, -126, 127}, double_ = {53, -1022, 1023};
static const format short_extended = {24, -16383, 16383};

static mpfr_t target, source, result, spare;
static mpfr_rnd_t rounding;
static uint32_t exceptions, quotient;

typedef int (*computation)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

/* Leaves `compute(source)` in `result`, rounded to a format. The chip detects underflow before it rounds. */
static void round_to(format to, computation compute) {
  mpfr_set_prec(result, to.bits);
  compute(result, source, MPFR_RNDZ);
  int tiny = mpfr_regular_p(result) && mpfr_get_exp(result) - 1 < to.lowest;
  mpfr_clear_flags();
  int error = compute(result, source, rounding);
  tiny |= mpfr_underflow_p();
  if (mpfr_nanflag_p()) exceptions |= OPERR;
  if (mpfr_divby0_p()) exceptions |= DZ;
  int mantissa_error = error;

  mpfr_exp_t wide_min = mpfr_get_emin(), wide_max = mpfr_get_emax();
  mpfr_set_emin(to.lowest - to.bits + 2);
  mpfr_set_emax(to.highest + 1);
  error = mpfr_subnormalize(result, mpfr_check_range(result, error, rounding), rounding);
  mpfr_set_emin(wide_min);
  mpfr_set_emax(wide_max);

  if (tiny) exceptions |= UNFL;
  if (mpfr_overflow_p()) exceptions |= OVFL;
  if (mpfr_overflow_p() ? mantissa_error : error) exceptions |= INEX2;
}

/* The mantissa of a finite `result`, from bit 63 down. A denormal has the format's least power and no integer bit. */
static uint64_t split(format to, long *power) {
  *power = mpfr_zero_p(result) || mpfr_get_exp(result) - 1 < to.lowest ? to.lowest : mpfr_get_exp(result) - 1;
  mpfr_mul_2si(spare, result, 63 - *power, MPFR_RNDN);
  mpfr_abs(spare, spare, MPFR_RNDN);
  return mpfr_get_uj(spare, MPFR_RNDN);
}

/* What underflows at a lesser precision stays denormal for that precision, which in a register is an unnormal. */
static void write_extended(format to, uint32_t *longs) {
  long power = SPECIAL - BIAS;
  uint64_t mantissa = mpfr_nan_p(result) ? UINT64_MAX : 0;
  if (mpfr_number_p(result)) mantissa = split(exceptions & UNFL ? to : extended, &power);
  longs[0] = (uint32_t)(!mpfr_nan_p(result) && mpfr_signbit(result)) << 31 | (power + BIAS) << 16;
  longs[1] = mantissa >> 32;
  longs[2] = mantissa;
}

static uint64_t binary_bits(format to, int width) {
  round_to(to, mpfr_set);
  long power = to.highest + 1;
  uint64_t mantissa = mpfr_inf_p(result) ? 1ull << 63 : split(to, &power);
  uint64_t field = mantissa >> 63 ? power + to.highest : 0;
  return (uint64_t)!!mpfr_signbit(result) << (width - 1) | field << (to.bits - 1) | mantissa << 1 >> (65 - to.bits);
}

static uint32_t integer_bits(int width) {
  long highest = (1l << (width - 1)) - 1;
  int error = mpfr_rint(spare, source, rounding);
  int above = mpfr_cmp_si(spare, highest) > 0, below = mpfr_cmp_si(spare, -highest - 1) < 0;
  exceptions |= above || below ? OPERR : error ? INEX2 : 0;
  return (uint32_t)(above ? highest : below ? -highest - 1 : mpfr_get_si(spare, MPFR_RNDN)) << (32 - width);
}

static uint32_t decimal_digits(long value) { return value ? decimal_digits(value / 10) << 4 | value % 10 : 0; }

/* For a finite number other than zero, with at least one digit at or before the place that `k` names. */
static void write_packed(uint32_t *longs, int k) {
  char digits[DIGITS + 8], text[DIGITS + 24];
  mpfr_exp_t point;
  mpfr_get_str(digits, &point, 10, DIGITS, source, MPFR_RNDZ);
  int count = k > 0 ? k : point - k;
  if (count > DIGITS) count = DIGITS;
  mpfr_get_str(digits, &point, 10, count, source, rounding);
  snprintf(text, sizeof text, "%se%d", digits, (int)(point - count));
  if (mpfr_strtofr(spare, text, NULL, 10, MPFR_RNDN) || !mpfr_equal_p(spare, source)) exceptions |= INEX2;

  const char *first = digits + (digits[0] == '-');
  uint64_t fraction = 0;
  for (int place = 1; place < DIGITS; place++) fraction = fraction << 4 | (place < count ? first[place] - '0' : 0);
  uint32_t exponent = decimal_digits(labs(point - 1));
  if (k > DIGITS || exponent > 0x999) exceptions |= OPERR;
  longs[0] = (uint32_t)(first != digits) << 31 | (point < 1) << 30 | (exponent & 0xfff) << 16 | (exponent & 0xf000);
  longs[0] |= first[0] - '0';
  longs[1] = fraction >> 32;
  longs[2] = fraction;
}

static void read_extended(mpfr_ptr into, const uint32_t *longs) {
  int field = longs[0] >> 16 & SPECIAL;
  if (field == SPECIAL) mpfr_set_inf(into, 1);
  else mpfr_set_uj_2exp(into, (uint64_t)longs[1] << 32 | longs[2], field - BIAS - 63, MPFR_RNDN);
  mpfr_setsign(into, into, longs[0] >> 31, MPFR_RNDN);
}

static void read_packed(const uint32_t *longs) {
  char text[40];
  snprintf(text, sizeof text, "%c%x.%08x%08xe%c%03x", "+-"[longs[0] >> 31], longs[0] & 15, longs[1], longs[2],
           "+-"[longs[0] >> 30 & 1], longs[0] >> 16 & 0xfff);
  if (mpfr_strtofr(source, text, NULL, 10, rounding)) exceptions |= INEX1;
}

static void read_source(int from, const uint32_t *longs) {
  union { uint32_t bits; float value; } as_single = {longs[0]};
  union { uint64_t bits; double value; } as_double = {(uint64_t)longs[0] << 32 | longs[1]};
  if (from == EXTENDED) read_extended(source, longs);
  else if (from == PACKED) read_packed(longs);
  else if (from == SINGLE) mpfr_set_flt(source, as_single.value, MPFR_RNDN);
  else if (from == DOUBLE) mpfr_set_d(source, as_double.value, MPFR_RNDN);
  else mpfr_set_si(source, (int32_t)longs[0] >> (from == LONG ? 0 : from == WORD ? 16 : 24), MPFR_RNDN);
}

static int add(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) { return mpfr_add(to, target, x, mode); }
static int subtract(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) { return mpfr_sub(to, target, x, mode); }
static int multiply(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) { return mpfr_mul(to, target, x, mode); }
static int divide(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) { return mpfr_div(to, target, x, mode); }
static int integer_part(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) { return mpfr_rint(to, x, mode); }
static int truncated(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t) { return mpfr_trunc(to, x); }

static int with_quotient(int error, long low_bits) {
  if (!mpfr_nan_p(result)) quotient = (!mpfr_signbit(target) != !mpfr_signbit(source)) << 7 | (labs(low_bits) & 0x7f);
  return error;
}

static int modulo(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) {
  long low_bits = 0;
  int error = mpfr_fmodquo(to, &low_bits, target, x, mode);
  return with_quotient(error, low_bits);
}

static int ieee_remainder(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) {
  long low_bits = 0;
  int error = mpfr_remquo(to, &low_bits, target, x, mode);
  return with_quotient(error, low_bits);
}

static int operand_error(mpfr_ptr to) {
  mpfr_set_nan(to);
  return 0;
}

/* Keeps a power of two inside MPFR's own range, where it is exact, and far outside the chip's. */
static long as_power(mpfr_srcptr x) {
  const long far = 1 << 20, count = mpfr_get_si(x, MPFR_RNDZ);
  return count > far ? far : count < -far ? -far : count;
}

static int scale(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) {
  return mpfr_inf_p(x) ? operand_error(to) : mpfr_mul_2si(to, target, as_power(x), mode);
}

static int two_to_the(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) {
  return mpfr_integer_p(x) ? mpfr_set_si_2exp(to, 1, as_power(x), mode) : mpfr_exp2(to, x, mode);
}

static int exponent_of(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) {
  if (mpfr_inf_p(x)) return operand_error(to);
  return mpfr_zero_p(x) ? mpfr_set(to, x, mode) : mpfr_set_si(to, mpfr_get_exp(x) - 1, mode);
}

static int mantissa_of(mpfr_ptr to, mpfr_srcptr x, mpfr_rnd_t mode) {
  if (mpfr_inf_p(x)) return operand_error(to);
  return mpfr_mul_2si(to, x, mpfr_zero_p(x) ? 0 : 1 - mpfr_get_exp(x), mode);
}

enum { FINT = 0x01, FINTRZ = 0x03, FGETEXP = 0x1e, FGETMAN = 0x1f, FSGLDIV = 0x24, FSGLMUL = 0x27, FCMP = 0x38 };

static const computation computations[0x40] = {
    [0x00] = mpfr_set,    [0x01] = integer_part, [0x02] = mpfr_sinh,      [0x03] = truncated,  [0x04] = mpfr_sqrt,
    [0x06] = mpfr_log1p,  [0x08] = mpfr_expm1,   [0x09] = mpfr_tanh,      [0x0a] = mpfr_atan,  [0x0c] = mpfr_asin,
    [0x0d] = mpfr_atanh,  [0x0e] = mpfr_sin,     [0x0f] = mpfr_tan,       [0x10] = mpfr_exp,   [0x11] = two_to_the,
    [0x12] = mpfr_exp10,  [0x14] = mpfr_log,     [0x15] = mpfr_log10,     [0x16] = mpfr_log2,  [0x18] = mpfr_abs,
    [0x19] = mpfr_cosh,   [0x1a] = mpfr_neg,     [0x1c] = mpfr_acos,      [0x1d] = mpfr_cos,   [0x1e] = exponent_of,
    [0x1f] = mantissa_of, [0x20] = divide,       [0x21] = modulo,         [0x22] = add,        [0x23] = multiply,
    [0x24] = divide,      [0x25] = ieee_remainder, [0x26] = scale,        [0x27] = multiply,   [0x28] = subtract,
};

static void cut_to_single(mpfr_ptr x) {
  mpfr_prec_round(x, single.bits, MPFR_RNDZ);
  mpfr_prec_round(x, extended.bits, MPFR_RNDZ);
}

static format format_for(int opmode, uint32_t fpcr) {
  if (opmode == FSGLDIV || opmode == FSGLMUL) return short_extended;
  if (opmode == FINT || opmode == FINTRZ || opmode == FGETEXP || opmode == FGETMAN) return extended;
  return fpcr >> 6 == 0 ? extended : fpcr >> 6 == 1 ? single : double_;
}

/* Gives the condition codes, as the table under FCMP in the manual has them. */
static uint32_t compare(void) {
  int order = mpfr_cmp(target, source);
  return order < 0 ? 8 : order > 0 ? 0 : !mpfr_regular_p(target) && mpfr_signbit(target) ? 8 | 4 : 4;
}

/* Gives the condition codes. */
static uint32_t operate(int command, const uint32_t *given, uint32_t *longs) {
  int opmode = command & 0x3f;
  read_extended(target, given + 1);
  read_source(command >> 10 & 7, given + 4);
  if (opmode == FCMP) {
    memcpy(longs, given + 1, 12);
    return compare();
  }
  if (opmode == FSGLMUL) cut_to_single(target), cut_to_single(source);
  format to = format_for(opmode, given[0]);
  round_to(to, computations[opmode]);
  write_extended(to, longs);
  /* What overflows the extended range gives the greatest extended number, even in FSGLMUL and FSGLDIV. */
  if (exceptions & OVFL && to.highest == extended.highest && !mpfr_inf_p(result)) longs[1] = longs[2] = UINT32_MAX;
  return longs[0] >> 31 << 3 | !!mpfr_zero_p(result) << 2 | !!mpfr_inf_p(result) << 1 | !!mpfr_nan_p(result);
}

static void move_out(int to, const uint32_t *given, uint32_t *longs) {
  read_extended(source, given + 1);
  if (to == DYNAMIC_PACKED) {
    write_packed(longs, given[4]);
  } else if (to == EXTENDED) {
    round_to(extended, mpfr_set);
    write_extended(extended, longs);
  } else if (to == DOUBLE) {
    uint64_t bits = binary_bits(double_, 64);
    longs[0] = bits >> 32;
    longs[1] = bits;
  } else {
    longs[0] = to == SINGLE ? binary_bits(single, 32) : integer_bits(to == LONG ? 32 : to == WORD ? 16 : 8);
  }
}

static uint32_t accrued(void) {
  return (exceptions & OPERR ? 0x80 : 0) | (exceptions & OVFL ? 0x40 : 0) |
         (exceptions & UNFL && exceptions & INEX2 ? 0x20 : 0) | (exceptions & DZ ? 0x10 : 0) |
         (exceptions & (OVFL | INEX2 | INEX1) ? 0x08 : 0);
}

int main(int count, char **arguments) {
  static const mpfr_rnd_t roundings[] = {MPFR_RNDN, MPFR_RNDZ, MPFR_RNDD, MPFR_RNDU};
  FILE *cases = count == 3 ? fopen(arguments[2], "rb") : NULL;
  if (!cases) return fputs("usage: mpfr-oracle COMMAND_WORD FILE\n", stderr), 2;
  int command = atoi(arguments[1]);
  mpfr_inits2(extended.bits, target, source, result, spare, (mpfr_ptr)NULL);
  for (uint32_t given[7]; fread(given, sizeof given, 1, cases);) {
    uint32_t longs[4] = {0}, conditions = 0;
    exceptions = quotient = 0;
    rounding = roundings[given[0] >> 4 & 3];
    if (command & 0x2000) move_out(command >> 10 & 7, given, longs);
    else conditions = operate(command, given, longs);
    longs[3] = conditions << 24 | quotient << 16 | exceptions << 8 | accrued();
    fwrite(longs, sizeof longs, 1, stdout);
  }
  return 0;
}
