/** The opmodes of the transcendental instructions, under their names in C. */
export const FUNCTIONS = {
  acos: 0x1c,
  asin: 0x0c,
  atan: 0x0a,
  atanh: 0x0d,
  cos: 0x1d,
  cosh: 0x19,
  exp: 0x10,
  exp10: 0x12,
  exp2: 0x11,
  expm1: 0x08,
  log: 0x14,
  log10: 0x15,
  log1p: 0x06,
  log2: 0x16,
  sin: 0x0e,
  sinh: 0x02,
  tan: 0x0f,
  tanh: 0x09,
} as const;

export const SQUARE_ROOT = 0x04;

/** FSINCOS, with its sine in FP0 and with its cosine there. */
export const SINE_OF_BOTH = 0x31;
export const COSINE_OF_BOTH = 0xb0;
