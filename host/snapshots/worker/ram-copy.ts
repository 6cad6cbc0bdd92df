import type { Machine } from '../../../core/machine';
import { NEVER_WRITTEN } from '../../../core/memory/arena';
import { copyReversed, type Ram } from '../../../core/memory/ram';
import { isZero } from '../../disks/file-io';
import {
  type Chunk,
  CHUNK_BYTES,
  chunkCount,
  chunkLength,
  type ChunkMap,
  type Content,
  differences,
  type MappedContent,
  sha256,
} from '../content';
import type { ChunkStore } from '../store/chunk-store';
import { forEachAtOnce } from '../tasks';

const UNKNOWN_HASH = '?';

interface CopiedChunk {
  /** Last byte first, as `Ram` keeps it. */
  readonly reversed: Uint8Array;
  /** Null for zeros, and left out until it is needed. */
  hash?: string | null;
  /** The hash that it had before it last changed. */
  was?: string;
}

/** Live views of the chunks that may have been written after a generation. */
function* writtenChunks(ram: Ram, after: number = NEVER_WRITTEN): Generator<[index: number, reversed: Uint8Array]> {
  for (let index = 0; index < chunkCount(ram.size); index++) {
    const [address, length] = [index * CHUNK_BYTES, chunkLength(ram.size, index)];
    if (ram.isWrittenAfter(after, address, length)) yield [index, ram.reversedView(address, length)];
  }
}

function inGuestOrder(reversed: Uint8Array, bytes: Uint8Array = Buffer.allocUnsafe(reversed.length)): Uint8Array {
  copyReversed(reversed, bytes);
  return bytes;
}

/** The RAM of a guest that stands still. */
export function ramContent(ram: Ram): Content {
  return {
    size: ram.size,
    *chunks() {
      for (const [index, view] of writtenChunks(ram)) if (!isZero(view)) yield { index, bytes: inGuestOrder(view) };
    },
  };
}

/**
 * RAM as it was at the last `update`, which is nearly all of a save's pause: hashing and turning bytes round come later.
 * Its buffers are used again, since megabytes of garbage bring on a full collection, which lasts longer than a load.
 */
export class RamCopy {
  private readonly size: number;
  private readonly chunks = new Map<number, CopiedChunk>();
  private readonly room = new Uint8Array(CHUNK_BYTES);
  private generation = NEVER_WRITTEN;

  constructor(private readonly machine: Pick<Machine, 'ram' | 'processor'>) {
    this.size = machine.ram.size;
  }

  /** Not while the copy is being stored. */
  update(): void {
    const { ram, processor } = this.machine;
    processor.dropTranslations();
    for (const [index, view] of writtenChunks(ram, this.generation)) {
      const chunk = this.chunks.get(index);
      if (!chunk) this.chunks.set(index, { reversed: view.slice() });
      else if (Buffer.compare(chunk.reversed, view) !== 0) {
        chunk.reversed.set(view);
        [chunk.was, chunk.hash] = [chunk.hash ?? undefined, undefined];
      }
    }
    this.generation = ram.arena.endGeneration();
  }

  /** A chunk that has not been stored since it changed counts as different. */
  differencesFrom(wanted: MappedContent): number[] {
    return differences(this.mapped(), wanted);
  }

  async storeIn(store: ChunkStore): Promise<MappedContent> {
    const lacking = [...this.chunks.values()].filter(
      ({ hash }) => hash === undefined || (hash && !store.isSound(hash)),
    );
    await forEachAtOnce(lacking, async (chunk) => {
      const { reversed, was } = chunk;
      if (isZero(reversed)) return void (chunk.hash = null);
      const bytes = inGuestOrder(reversed, this.room.subarray(0, reversed.length));
      await store.putCopy((chunk.hash ??= sha256(bytes)), bytes, was);
    });
    return this.mapped();
  }

  chunk(index: number): Chunk {
    const copied = this.chunks.get(index);
    return { index, bytes: copied ? inGuestOrder(copied.reversed) : new Uint8Array(chunkLength(this.size, index)) };
  }

  private mapped(): MappedContent {
    const map: ChunkMap = new Map();
    for (const [index, { hash }] of this.chunks) if (hash !== null) map.set(index, hash ?? UNKNOWN_HASH);
    return { size: this.size, map };
  }
}
