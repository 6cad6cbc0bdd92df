import { createHash } from 'node:crypto';
import { type PassThrough, Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { writeAt } from '../../storage/descriptors';
import { claim, type Door } from '../../storage/door';
import type { Content } from '../content';
import { type Watch, watched } from '../watch';
import { checkSnapshot, FORMAT_NAME, FORMAT_VERSION, type Snapshot } from './description';
import { type FileManifest, type FilePart, MANIFEST_ENTRY, SEAL_DIGITS, SEAL_WORDS } from './file-manifest';

const QUICKEST_DEFLATE = 1;

export interface WriteOptions extends Watch {
  /** That of the snapshot's machine. */
  readonly door?: Door;
}

/** Writes a self-contained file. What was at `path` stays until the new file is whole and on the disk. */
export async function writeSnapshotFile(path: string, snapshot: Snapshot, options: WriteOptions = {}): Promise<void> {
  checkSnapshot(snapshot.description, snapshot.parts);
  const place = claim(path, options.door, 'snapshot');
  await place.write((descriptor) => writeSealed(descriptor, archiveOf(watched(snapshot, options))));
}

function archiveOf({ description, parts }: Snapshot): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const manifest: FileManifest = { format: FORMAT_NAME, version: FORMAT_VERSION, description, parts: {} };
  const options = { mtime: new Date(description.created), compressionLevel: QUICKEST_DEFLATE };
  const add = (name: string, pieces: () => Iterable<Uint8Array> | AsyncIterable<Uint8Array>): void => {
    zip.addReadStreamLazy(name, options, (give) => {
      const input = Readable.from(pieces(), { objectMode: false }).on('error', (error) => output.destroy(error));
      output.once('close', () => input.destroy());
      give(null, input);
    });
  };
  zip.on('error', (error: Error) => output.destroy(error));
  for (const [name, content] of parts) {
    const part = (manifest.parts[name] = { size: content.size, runs: [] });
    add(name, () => piecesOf(content, part.runs));
  }
  // Last, since only now are the runs known.
  add(MANIFEST_ENTRY, () => [Buffer.from(JSON.stringify(manifest))]);
  zip.end({ forceZip64Format: false, comment: SEAL_WORDS + '0'.repeat(SEAL_DIGITS) });
  return output;
}

async function* piecesOf(content: Content, runs: FilePart['runs']): AsyncGenerator<Uint8Array> {
  for await (const { index, bytes } of content.chunks()) {
    const run = runs.at(-1);
    if (run && run[0] + run[1] === index) run[1]++;
    else runs.push([index, 1]);
    yield bytes;
  }
}

/** Holds back the archive's last bytes, and writes the hash of all the others in their place. */
async function writeSealed(descriptor: number, archive: AsyncIterable<Buffer>): Promise<void> {
  const hash = createHash('sha256');
  let offset = 0;
  let held = Buffer.alloc(0);
  for await (const piece of archive) {
    const waiting = Buffer.concat([held, piece]);
    const ready = waiting.subarray(0, -SEAL_DIGITS);
    held = waiting.subarray(ready.length);
    hash.update(ready);
    writeAt(descriptor, offset, ready);
    offset += ready.length;
  }
  writeAt(descriptor, offset, Buffer.from(hash.digest('hex')));
}
