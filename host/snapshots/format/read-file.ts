import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { fromFdPromise } from 'yauzl';
import { codeOf, messageOf } from '../../errors';
import { MIB } from '../../sizes';
import { readAt } from '../../storage/descriptors';
import { checkRegularFile } from '../../storage/read-file';
import { bytesOf, type Chunk, CHUNK_BYTES, chunkCount, chunkLength, type Content } from '../content';
import { damaged, SnapshotError } from '../errors';
import { shareTime } from '../tasks';
import { type Watch, watched } from '../watch';
import { checkSnapshot, parseJson, parseWith, partOf, refuseNewer, type Snapshot } from './description';
import { fileManifestSchema, type FilePart, MANIFEST_ENTRY, SEAL_DIGITS, SEAL_WORDS } from './file-manifest';

const ZIP_MAGIC = 'PK\x03\x04';
const ZIP_STORED = 0;
const ZIP_DEFLATED = 8;
const MOST_ENTRIES = 64;
const LARGEST_MANIFEST = 64 * MIB;
const PIECE_BYTES = MIB;
const NOT_A_SNAPSHOT = 'it is not a Trente snapshot';

/** Where an entry's data lies in the archive. */
interface Entry {
  readonly name: string;
  readonly start: number;
  readonly packedSize: number;
  readonly size: number;
  readonly deflated: boolean;
}

/** Opens a self-contained file for the time of `use`. Its checksum is good by then; its parts unpack on demand. */
export async function readSnapshotFile<Result>(
  path: string,
  use: (snapshot: Snapshot) => Result | Promise<Result>,
  watch?: Watch,
): Promise<Result> {
  checkRegularFile(path);
  const descriptor = openSync(path, 'r');
  let open = true;
  const read = (offset: number, length: number): Buffer => {
    watch?.signal?.throwIfAborted();
    if (!open) throw new SnapshotError('the file is closed');
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readAt(descriptor, offset, bytes));
  };
  try {
    const snapshot = await new Archive(descriptor, read).snapshot();
    return await use(watch ? watched(snapshot, watch) : snapshot);
  } finally {
    open = false;
    closeSync(descriptor);
  }
}

class Archive {
  constructor(
    private readonly descriptor: number,
    private readonly read: (offset: number, length: number) => Buffer,
  ) {}

  async snapshot(): Promise<Snapshot> {
    const sealProblem = await this.sealProblem();
    const { entries, document } = await this.readManifest().catch((error: unknown) => {
      throw sealProblem ?? error;
    });
    refuseNewer(document);
    if (sealProblem) throw sealProblem;
    const manifest = parseWith(fileManifestSchema, document, MANIFEST_ENTRY);
    const parts = new Map(Object.entries(manifest.parts));
    checkSnapshot(manifest.description, parts);
    const contents = [...parts].map(([name, part]) => [name, this.contentOf(partOf(entries, name), part)] as const);
    return { description: manifest.description, parts: new Map(contents) };
  }

  private async sealProblem(): Promise<SnapshotError | undefined> {
    const { size } = fstatSync(this.descriptor);
    const sealLength = SEAL_WORDS.length + SEAL_DIGITS;
    const seal = this.read(Math.max(0, size - sealLength), sealLength).toString('latin1');
    if (!seal.startsWith(SEAL_WORDS)) {
      const isArchive = this.read(0, ZIP_MAGIC.length).toString('latin1') === ZIP_MAGIC;
      if (!isArchive) return new SnapshotError(size === 0 ? 'the file is empty' : NOT_A_SNAPSHOT);
      return new SnapshotError('it is truncated, altered or not a Trente snapshot (its checksum is missing)');
    }
    const hash = createHash('sha256');
    for (const piece of this.pieces(0, size - SEAL_DIGITS)) {
      hash.update(piece);
      await shareTime();
    }
    return seal === SEAL_WORDS + hash.digest('hex') ? undefined : damaged('its checksum does not match');
  }

  private async readManifest(): Promise<{ entries: Map<string, Entry>; document: unknown }> {
    const entries = await this.readDirectory().catch((error: unknown) => {
      throw codeOf(error) ? error : damaged(JSON.stringify(messageOf(error)));
    });
    const entry = partOf(entries, MANIFEST_ENTRY);
    if (entry.size > LARGEST_MANIFEST) throw damaged(`${MANIFEST_ENTRY} is too large`);
    const whole = this.contentOf(entry, { size: entry.size, runs: [[0, chunkCount(entry.size)]] });
    return { entries, document: parseJson(await bytesOf(whole), MANIFEST_ENTRY) };
  }

  private async readDirectory(): Promise<Map<string, Entry>> {
    const zip = await fromFdPromise(this.descriptor, { autoClose: false });
    if (zip.entryCount > MOST_ENTRIES) throw new Error('too many entries');
    const entries = new Map<string, Entry>();
    for await (const entry of zip.eachEntry()) {
      const { fileName: name, compressionMethod: method, compressedSize: packedSize, uncompressedSize: size } = entry;
      if (method !== ZIP_DEFLATED && method !== ZIP_STORED) throw new Error(`unknown compression method ${method}`);
      const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      entries.set(name, { name, start, packedSize, size, deflated: method === ZIP_DEFLATED });
    }
    return entries;
  }

  private contentOf(entry: Entry, part: FilePart): Content {
    if (heldBytes(entry.name, part) !== entry.size) throw damaged(`${entry.name} is not of the size that it states`);
    return { size: part.size, chunks: () => chunksOf(entry.name, part, this.unpack(entry)) };
  }

  /** In large pieces: the ZIP library's own streams make a trip to the thread pool for each 16 KiB. */
  private async *unpack({ name, start, packedSize, deflated }: Entry): AsyncGenerator<Buffer> {
    const packed = this.pieces(start, start + packedSize);
    if (!deflated) return yield* packed;
    try {
      const source = Readable.from(packed, { objectMode: false });
      yield* pipeline(source, createInflateRaw({ chunkSize: PIECE_BYTES }), () => {});
    } catch (error) {
      throw codeOf(error)?.startsWith('Z_') ? damaged(`${name} cannot be unpacked`) : error;
    }
  }

  private *pieces(start: number, end: number): Generator<Buffer> {
    for (let offset = start; offset < end; offset += PIECE_BYTES)
      yield this.read(offset, Math.min(PIECE_BYTES, end - offset));
  }
}

function heldBytes(name: string, { size, runs }: FilePart): number {
  let next = 0;
  let total = 0;
  for (const [first, count] of runs) {
    if (first < next || first + count > chunkCount(size)) throw damaged(`the runs of ${name} are out of order`);
    next = first + count;
    if (count > 0) total += Math.min(size, next * CHUNK_BYTES) - first * CHUNK_BYTES;
  }
  return total;
}

function* indexesOf({ runs }: FilePart): Generator<number, undefined> {
  for (const [first, count] of runs) for (let index = first; index < first + count; index++) yield index;
}

/** Cuts an entry into its chunks, and stops at the first byte past its stated size. */
async function* chunksOf(name: string, part: FilePart, pieces: AsyncIterable<Buffer>): AsyncGenerator<Chunk> {
  const indexes = indexesOf(part);
  let index = indexes.next().value;
  let begun: Buffer = Buffer.alloc(0);
  for await (let piece of pieces) {
    while (piece.length > 0) {
      if (index === undefined) throw damaged(`${name} unpacks past its stated size`);
      const length = chunkLength(part.size, index);
      const taken = piece.subarray(0, length - begun.length);
      piece = piece.subarray(taken.length);
      begun = begun.length === 0 ? taken : Buffer.concat([begun, taken]);
      if (begun.length < length) break;
      yield { index, bytes: begun };
      begun = Buffer.alloc(0);
      index = indexes.next().value;
    }
  }
  if (index !== undefined) throw damaged(`${name} is shorter than it states`);
}
