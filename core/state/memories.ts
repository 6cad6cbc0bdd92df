import type { MemoryMap, MemoryRegion } from '../memory/memory-map';
import { buffer, bytes, loadState, saveState } from './fields';
import type { Stateful } from './stateful';

const ERASED = 0xff;

/** A snapshot holds the image, since the guest may be inside it, and a later release's firmware will differ. */
function romPart({ name, size, contents, image: first = new Uint8Array(0) }: MemoryRegion): Stateful {
  const fields = { image: buffer(size) };
  let image = first;
  function burn(): void {
    const period = image.length === 0 ? size : Math.min(size, 2 ** (32 - Math.clz32(image.length - 1)));
    const whole = new Uint8Array(size).fill(ERASED, 0, period);
    whole.set(image);
    for (let filled = period; filled < size; filled *= 2) whole.copyWithin(filled, 0, filled);
    contents.writeBytes(0, whole);
  }
  burn();
  return {
    save: () => saveState(fields, { image }),
    load(saved) {
      const before = image;
      ({ image } = loadState(fields, saved, name));
      // Burning drops the code that was compiled from it.
      if (image.length !== before.length || image.some((byte, at) => byte !== before[at])) burn();
    },
  };
}

function ramPart({ name, size, contents }: MemoryRegion): Stateful {
  const fields = { contents: bytes(size) };
  return {
    save: () => ({ contents: contents.readBytes(0, size) }),
    load: (saved) => contents.writeBytes(0, loadState(fields, saved, name).contents),
  };
}

/** Fills the ROMs, and gives a part of the machine's state for each memory but the main RAM. A reset leaves them alone. */
export function fitMemories({ regions, main }: MemoryMap): Record<string, Stateful> {
  const others = regions.filter((region) => region !== main);
  return Object.fromEntries(others.map((region) => [region.name, (region.kind === 'rom' ? romPart : ramPart)(region)]));
}
