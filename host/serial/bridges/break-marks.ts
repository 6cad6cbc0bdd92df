import { stty } from './stty';

const MARK = 0xff;

/**
 * node-serialport cannot tell a BREAK from a NUL. Linux can be asked to mark one as FF 00 00, and then doubles every
 * true FF. Gives whether it now does.
 */
export async function markBreaks(path: string): Promise<boolean> {
  return process.platform === 'linux' && (await stty(path, ['parmrk'])) !== undefined;
}

/** Takes the marks out of a port's input again. */
export class BreakMarks {
  private matched = 0;

  decode(bytes: Uint8Array): (Uint8Array | 'break')[] {
    if (this.matched === 0 && !bytes.includes(MARK)) return [bytes];
    const input: (Uint8Array | 'break')[] = [];
    let data: number[] = [];
    for (const byte of bytes) {
      if (byte === [MARK, 0][this.matched]) {
        this.matched++;
        continue;
      }
      if (this.matched === 2 && byte === 0) {
        input.push(Uint8Array.from(data), 'break');
        data = [];
      } else data.push(byte);
      this.matched = 0;
    }
    return [...input, Uint8Array.from(data)];
  }
}
