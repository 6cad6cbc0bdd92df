import type { MemoryPlans } from '../../memory/memory-map';
import { KIB, MIB } from '../../memory/sizes';

export const SCREEN = { width: 640, height: 480 };
export const VIDEO = 0x20_0000;
export const VIDEO_BYTES = SCREEN.width * SCREEN.height;
export const CARD_BUFFER = 0x75_8000;

/** Its RAM ends with the address space, and address 0 is ROM. */
export function memoriesOf(memory: number, image?: Uint8Array): MemoryPlans {
  return {
    ram: { kind: 'ram', at: 2 ** 32 - memory, size: memory },
    rom: { kind: 'rom', at: 0, size: MIB, image },
    video: { kind: 'video', at: VIDEO, size: VIDEO_BYTES },
    cardBuffer: { kind: 'ram', at: CARD_BUFFER, size: 16 * KIB },
  };
}
