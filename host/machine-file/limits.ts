import { KIB } from '../sizes';

export const LARGEST_FILE = 256 * KIB;
/** Of objects and lists, one in another. The format itself needs four. */
export const DEEPEST_NESTING = 16;
/** Objects and lists count too. All the bridges and forwards that a machine can have come to about 600. */
export const MOST_VALUES = 2000;
/** Of one key or text, in characters. No path on Linux is longer. */
export const LONGEST_TEXT = 4096;
/** A file may have more, but these are enough to go on with. */
export const MOST_PROBLEMS = 50;
