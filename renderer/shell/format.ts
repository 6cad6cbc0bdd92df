import { formatSize } from '../../host/sizes';

/** Rounder than in a message: `512 bytes`, `1.5 MiB`, `128 MiB`. */
export function formatBytes(bytes: number): string {
  return formatSize(bytes, (amount) => (amount < 100 ? 1 : 0));
}

/** The last part of a path from any system. */
export function fileName(path: string): string {
  return path.split(/[\\/]/).findLast(Boolean) ?? path;
}

/** The host's messages are written to follow `trente: `. One that begins with a path keeps its case. */
export function asSentence(message: string): string {
  const text = message.replace(/^[a-z]+(?= )/, (word) => word[0].toUpperCase() + word.slice(1));
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

/** Sizes to choose from: `least`, twice that, and so on up to `most`. */
export function doublings(least: number, most: number): number[] {
  return least > most ? [] : [least, ...doublings(2 * least, most)];
}
