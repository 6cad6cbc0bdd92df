import { closeSync, constants, existsSync, fstatSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import * as z from 'zod/mini';
import { codeOf, reasonOf } from '../errors';
import { MIB } from '../sizes';
import { openLocked } from '../storage/lock';
import { routeTo } from '../storage/paths';
import { replaceRealFile } from '../storage/place-file';
import { readBounded } from '../storage/read-file';
import { fingerprintOf } from './disk-image';
import { type Digest, digestOf, inflate, piecesOf, trailerOf, unpack, withoutGzipSuffix } from './gzipped';

const ID = /^[\da-f]{8}$/;
const ID_DIGITS = 8;

const entrySchema = z.object({
  /** The hash of what the copy held when it was made. */
  sha256: z.string(),
  /** The fingerprint of the gzip file that was last seen to hold that, which saves unpacking it at each start. */
  packed: z.optional(z.string()),
  /** The copy's time of change when it was made. */
  made: z.optional(z.number()),
});
const ledgerSchema = z.record(z.string().check(z.regex(ID)), entrySchema);

/**
 * The raw copies that take the guest's writes to a gzipped image: `root.img.gz` has `root.1c291ca3.img` beside it. Each
 * content that the image has had gets a copy of its own, and a hidden ledger tells which was made of which.
 */
export class WorkingCopies {
  readonly ledgerPath: string;
  private readonly ledger: z.infer<typeof ledgerSchema>;

  constructor(private readonly path: string) {
    this.ledgerPath = join(dirname(path), `.${basename(path)}.copies`);
    this.ledger = this.readLedger();
  }

  pathOf(id: string): string {
    const { dir, name, ext } = parse(withoutGzipSuffix(this.path));
    return join(dir, `${name}.${id}${ext || '.img'}`);
  }

  /** The id of the copy of what the gzip file holds now, and whether that copy has been made. */
  async find(packed: number): Promise<{ id: string; exists: boolean }> {
    const ids = this.ids();
    const trailer = trailerOf(packed);
    if (ids.length === 0) return { id: trailer.checksum, exists: false };
    const fingerprint = fingerprintOf(fstatSync(packed, { bigint: true }));
    const seen = ids.find((id) => this.ledger[id]?.packed === fingerprint);
    if (seen) return { id: seen, exists: true };
    const digest = await digestOf((take) => inflate(packed, take));
    const byHash = digest.sha256.slice(0, ID_DIGITS);
    const unlisted = ids.filter((id) => !this.ledger[id]);
    const id =
      ids.find((each) => this.ledger[each]?.sha256 === digest.sha256) ??
      unlisted.find((each) => each === byHash) ??
      unlisted.find((each) => each === trailer.checksum && this.seemsMadeOf(each, packed, digest));
    if (id === undefined) return { id: ids.includes(trailer.checksum) ? byHash : trailer.checksum, exists: false };
    await this.note(id, { ...this.ledger[id], sha256: digest.sha256, packed: fingerprint });
    return { id, exists: true };
  }

  /** Gives the copy's path, after making it if need be. The gzip file must be locked. */
  async ensure(packed: number, notify: (notice: string) => void): Promise<string> {
    const { id, exists } = await this.find(packed);
    const copy = this.pathOf(id);
    if (exists) return copy;
    const kept = this.ids().filter((older) => !this.looksUnwritten(older));
    const place = join(routeTo(dirname(copy)).real, basename(copy));
    const { sha256 } = await digestOf((take) =>
      replaceRealFile(place, (target) => unpack(packed, target, take)).catch(throwIfUnwritable),
    );
    const fingerprint = fingerprintOf(fstatSync(packed, { bigint: true }));
    await this.note(id, { sha256, packed: fingerprint, made: statSync(copy).mtimeMs });
    for (const older of kept) {
      notify(`${this.path} has changed, and gets a new copy. What was written before stays in ${this.pathOf(older)}.`);
    }
    return copy;
  }

  /** Removes the copies that nobody has written to and that no machine has open. A failure costs only their space. */
  async removeUnused(): Promise<void> {
    for (const id of this.ids().filter((each) => this.looksUnwritten(each))) {
      await this.removeIfUnwritten(id).catch(() => {});
    }
  }

  private async removeIfUnwritten(id: string): Promise<void> {
    const descriptor = openLocked(this.pathOf(id), constants.O_RDONLY, 'exclusive');
    if (descriptor === undefined) return;
    try {
      const { sha256 } = await digestOf((take) => {
        for (const piece of piecesOf(descriptor)) take(piece);
      });
      if (sha256 !== this.ledger[id].sha256) return await this.note(id, { ...this.ledger[id], made: undefined });
    } finally {
      closeSync(descriptor);
    }
    rmSync(this.pathOf(id));
  }

  private looksUnwritten(id: string): boolean {
    return statSync(this.pathOf(id)).mtimeMs === this.ledger[id]?.made;
  }

  /** For a copy that the ledger lacks. Its name is the checksum of the last member, which says nothing of any other. */
  private seemsMadeOf(id: string, packed: number, { length }: Digest): boolean {
    const { length: lastLength } = trailerOf(packed);
    if (lastLength === length % 2 ** 32 && (lastLength > 0 || Number.parseInt(id, 16) > 0)) return true;
    const { birthtimeMs, mtimeMs } = statSync(this.pathOf(id));
    return fstatSync(packed).ctimeMs <= (birthtimeMs || mtimeMs);
  }

  private ids(): string[] {
    const candidates = readdirSync(dirname(this.path)).flatMap((name) => name.split('.').at(-2) ?? []);
    return [...new Set(candidates)].filter((id) => ID.test(id) && existsSync(this.pathOf(id)));
  }

  private readLedger(): z.infer<typeof ledgerSchema> {
    try {
      return ledgerSchema.parse(JSON.parse(String(readBounded(this.ledgerPath, MIB))));
    } catch {
      return {};
    }
  }

  /** Without the ledger, the next start only takes longer. */
  private async note(id: string, entry: z.infer<typeof entrySchema>): Promise<void> {
    this.ledger[id] = entry;
    const place = join(routeTo(dirname(this.path)).real, basename(this.ledgerPath));
    await replaceRealFile(place, `${JSON.stringify(this.ledger)}\n`).catch(() => {});
  }
}

function throwIfUnwritable(error: unknown): never {
  if (!['EACCES', 'EPERM', 'EROFS'].includes(codeOf(error) ?? '')) throw error;
  const advice = 'move it to a folder that you can write, or attach it read-only';
  throw new Error(`it is gzipped and cannot be unpacked where it lies (${reasonOf(error)}); ${advice}`, {
    cause: error,
  });
}
