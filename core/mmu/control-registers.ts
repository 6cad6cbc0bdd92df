import { Access } from '../cpu/translation';

export const TC_ENABLE = 1 << 31;
export const TC_SUPERVISOR_ROOT = 1 << 25;
export const TC_FUNCTION_CODE_LOOKUP = 1 << 24;
export const TC_IMPLEMENTED = 0x83ff_ffff | 0;

const SMALLEST_PAGE_SHIFT = 8;
/** TIA to TID. */
const INDEX_FIELDS = 4;

function pageSizeField(tc: number): number {
  return (tc >> 20) & 15;
}

/** PTEST and PLOAD search even while TC is disabled, and so may hold a reserved page size. */
export function pageShiftOf(tc: number): number {
  return Math.max(pageSizeField(tc), SMALLEST_PAGE_SHIFT);
}

export function initialShift(tc: number): number {
  return (tc >> 16) & 15;
}

/** The width of an index field, or 0 past the last. */
export function indexWidth(tc: number, field: number): number {
  return field < INDEX_FIELDS ? (tc >> (12 - 4 * field)) & 15 : 0;
}

/** The check of 9.7.2: the fields up to the first zero must account for all 32 bits. */
export function isConsistent(tc: number): boolean {
  let bits = pageSizeField(tc) + initialShift(tc);
  for (let field = 0; indexWidth(tc, field) !== 0; field++) bits += indexWidth(tc, field);
  return bits === 32 && pageSizeField(tc) >= SMALLEST_PAGE_SHIFT;
}

export const TT_ENABLE = 1 << 15;
export const TT_CACHE_INHIBIT = 1 << 10;
export const TT_READ = 1 << 9;
export const TT_IGNORE_DIRECTION = 1 << 8;
export const TT_IMPLEMENTED = 0xffff_8777 | 0;

export function heedsDirection(tt: number): boolean {
  return (tt & (TT_ENABLE | TT_IGNORE_DIRECTION)) === TT_ENABLE;
}

/** Whether a transparent translation register claims an access (9.3). */
export function isTransparent(tt: number, address: number, space: number, access: Access): boolean {
  if ((tt & TT_ENABLE) === 0) return false;
  const addressDiffers = ((address ^ tt) & ~(tt << 8)) >>> 24 !== 0;
  const spaceDiffers = ((space ^ (tt >> 4)) & ~tt & 7) !== 0;
  if (addressDiffers || spaceDiffers) return false;
  if ((tt & TT_IGNORE_DIRECTION) !== 0) return true;
  return access === ((tt & TT_READ) !== 0 ? Access.Read : Access.Write);
}

export const MMUSR_BUS_ERROR = 1 << 15;
export const MMUSR_LIMIT = 1 << 14;
export const MMUSR_SUPERVISOR_ONLY = 1 << 13;
export const MMUSR_WRITE_PROTECTED = 1 << 11;
export const MMUSR_INVALID = 1 << 10;
export const MMUSR_MODIFIED = 1 << 9;
export const MMUSR_TRANSPARENT = 1 << 6;
export const MMUSR_IMPLEMENTED = 0xee47;

/** CRP or SRP: a long descriptor. */
export interface RootPointer {
  /** L/U, limit and descriptor type. */
  upper: number;
  lower: number;
}

export const ROOT_UPPER_IMPLEMENTED = 0xffff_0003 | 0;
