const LETTERS = 'eeeeetttaaaooiinnsshhrrddllcumwfgypbvk';
const VOCABULARY = 4000;
const WORDS_A_LINE = 12;

/** Made-up prose, the same every time, which compresses about as well as English. */
export function sampleText(bytes: number): Buffer {
  let seed = 68030;
  const random = (): number => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const letter = (): string => LETTERS[Math.floor(random() * LETTERS.length)];
  const words = Array.from({ length: VOCABULARY }, () => Array.from({ length: 2 + random() * 7 }, letter).join(''));
  // A word's frequency falls with its rank, as in a real language.
  const word = (): string => words[Math.floor(VOCABULARY ** random()) - 1];
  let text = '';
  while (text.length < bytes) text += `${Array.from({ length: WORDS_A_LINE }, word).join(' ')}\n`;
  return Buffer.from(text.slice(0, bytes));
}
