import type { ViewPreferences } from '../../electron/window/preferences';

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Scaled extends Size {
  /** Each of the guest's pixels may be drawn as a hard square. */
  readonly crisp: boolean;
}

/** A fit this little above a whole number gives up the difference for sharpness. */
const NEGLIGIBLE_GAIN = 1.06;
/** From here on, squares of two sizes look better than a blur. */
const LARGE_FACTOR = 3;

/**
 * How large to draw the guest's screen in `room`. Sizes are in CSS pixels, each of which is `density` pixels of the
 * host's screen; it is of those that a whole number is counted.
 */
export function scale(screen: Size, room: Size, density: number, mode: ViewPreferences['scaling']): Scaled {
  const factor = factorFor(Math.min(room.width / screen.width, room.height / screen.height) * density, mode);
  return {
    width: (screen.width * factor) / density,
    height: (screen.height * factor) / density,
    crisp: Number.isInteger(factor) || factor >= LARGE_FACTOR,
  };
}

/** The margin that centres `length` in `room`, on a pixel of the host's screen. */
export function centre(length: number, room: number, density: number): number {
  return Math.max(0, Math.floor(((room - length) / 2) * density) / density);
}

function factorFor(fit: number, mode: ViewPreferences['scaling']): number {
  const whole = Math.max(1, Math.floor(fit));
  if (mode === 'actual') return 1;
  if (mode === 'whole') return whole;
  return fit >= whole && fit <= whole * NEGLIGIBLE_GAIN ? whole : fit;
}
