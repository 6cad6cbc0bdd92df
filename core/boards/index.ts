import type { Board, BoardDescription } from './board';
import * as registry from './registry';

export type { BoardDescription } from './board';

export type BoardName = keyof typeof registry;

export const BOARDS: Readonly<Record<BoardName, Board>> = registry;

export const DEFAULT_BOARD = 'virt' satisfies BoardName;

/** The default first, then by the alphabet. */
export const BOARD_NAMES: readonly BoardName[] = [
  ...new Set([DEFAULT_BOARD, ...Object.keys(registry).sort()] as BoardName[]),
];

export const BOARD_DESCRIPTIONS = Object.fromEntries(
  BOARD_NAMES.map((name) => [name, BOARDS[name].description]),
) as Readonly<Record<BoardName, BoardDescription>>;
