import { InputError } from '../errors';

export function parseMac(text: string): Uint8Array {
  if (!/^[\da-f]{2}(:[\da-f]{2}){5}$/i.test(text)) {
    throw new InputError(`${JSON.stringify(text)} is not a network address such as 52:54:00:12:34:56.`);
  }
  return Uint8Array.from(text.split(':'), (pair) => parseInt(pair, 16));
}
