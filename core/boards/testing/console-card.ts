import type { Part } from '../../bus/part';
import { bigEndian, readBig } from '../../devices/bits';
import { type Chip, defineChip, links } from '../../devices/chip';
import type { Display, DisplayChanges, InputDevices, Rectangle } from '../../machine-types';
import type { Ram } from '../../memory/ram';
import { u32, u8 } from '../../state/fields';
import { SCREEN, VIDEO, VIDEO_BYTES } from './memories';

/** A grey screen with plane masks, and a mouse's two counters. Its registers follow its pixels. */

export const REGISTERS = VIDEO + VIDEO_BYTES;

const ALL_PLANES = 0xff;
const STATE = { written: u8(ALL_PLANES), read: u8(ALL_PLANES), x: u32(), y: u32() };

type Card = Chip<typeof STATE, { pixels: Ram }>;

export const consoleCard = defineChip({
  state: STATE,
  links: links<{ pixels: Ram }>(),
  span: VIDEO_BYTES + 16,
  outputs: { masksWrites: (card) => card.written !== ALL_PLANES, masksReads: (card) => card.read !== ALL_PLANES },
  window: {
    offset: 0,
    length: VIDEO_BYTES,
    read: (card, offset, size) =>
      readBig(
        card.pixels.readBytes(offset, size).map((byte) => byte & card.read),
        0,
        size,
      ),
    write({ pixels, written }, offset, size, value) {
      bigEndian(size, value).forEach((byte, index) =>
        pixels.write(offset + index, 1, (pixels.read(offset + index, 1) & ~written) | (byte & written)),
      );
    },
  },
  registers: {
    WRITTEN: { offset: VIDEO_BYTES, write: (card, planes) => (card.written = planes & ALL_PLANES) },
    READ: { offset: VIDEO_BYTES + 4, write: (card, planes) => (card.read = planes & ALL_PLANES) },
    X: { offset: VIDEO_BYTES + 8, read: (card) => card.x },
    Y: { offset: VIDEO_BYTES + 12, read: (card) => card.y },
  },
});

export function mouseOn(part: Part): InputDevices {
  return {
    capsLock: false,
    send: (event) =>
      part.act((card: Card) => {
        if (event.kind === 'move-by') [card.x, card.y] = [(card.x + event.x) | 0, (card.y + event.y) | 0];
        return true;
      }),
  };
}

/** The processor draws unseen, so changes are found by comparing with what was last shown. */
export class GreyScreen implements Display {
  readonly width = SCREEN.width;
  readonly height = SCREEN.height;
  readonly cursor = undefined;
  private shown: Uint8Array | undefined;

  constructor(private readonly pixels: Ram) {}

  readPixels({ x, y, width, height }: Rectangle = { x: 0, y: 0, ...SCREEN }): Uint8Array {
    const rgba = new Uint8Array(4 * width * height).fill(0xff);
    for (let row = 0; row < height; row++) {
      this.pixels.readBytes((y + row) * this.width + x, width).forEach((grey, column) => {
        const at = 4 * (row * width + column);
        rgba.fill(grey, at, at + 3);
      });
    }
    return rgba;
  }

  takeChanges(): DisplayChanges {
    const { shown, width } = this;
    const present = (this.shown = this.pixels.readBytes(0, VIDEO_BYTES));
    const differs = (grey: number, at: number): boolean => grey !== shown?.[at];
    const [y, last] = [present.findIndex(differs), present.findLastIndex(differs)].map((at) => Math.floor(at / width));
    return { rectangles: y < 0 ? [] : [{ x: 0, y, width, height: last + 1 - y }], cursorChanged: false };
  }
}
