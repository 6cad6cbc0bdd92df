import type { DisplaySize } from '../../../machine-types';

export const SMALLEST_DISPLAY: DisplaySize = { width: 640, height: 480 };
export const LARGEST_DISPLAY: DisplaySize = { width: 1920, height: 1200 };
