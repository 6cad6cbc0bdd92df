import { closeSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { syncFolder } from '../../storage/descriptors';
import { type DiskStamp, fingerprintOf } from '../../disks/disk-image';
import type { Write } from '../../disks/patient-image';
import { sha256 } from '../content';
import { count } from '../format/description';
import { hashSchema, readDocumentIfSound, writeDocument } from '../store/documents';

const NAME_DIGITS = 16;
/**
 * How far ahead a lease reaches, in milliseconds. It is renewed when half of that is left. A load's is longer, since to
 * take its write for a stranger's would keep the next start from finishing it.
 */
const LEASES = { guest: 100, load: 2000 };

const factsSchema = z.strictObject({
  /** The file's inode, length and times. */
  fingerprint: z.string(),
  size: count,
  chunks: z.optional(z.array(z.tuple([count, hashSchema]))),
  changedOutside: z.boolean(),
});

const owedSchema = z.strictObject({ fingerprint: z.string(), writes: z.array(z.tuple([count, z.base64()])) });

const formerSchema = z.strictObject({ keys: z.array(z.string()) });

export type DiskFacts = z.infer<typeof factsSchema>;

/** Whether the facts are of this very file, which may have been renamed since, and has not been written. */
export function wasTakenOf(facts: DiskFacts | undefined, { ino, size, mtimeNs }: DiskStamp): boolean {
  return facts?.fingerprint.startsWith(`${ino} ${size} ${mtimeNs} `) ?? false;
}

/** When the file had last changed, in nanoseconds. */
export function timeOf(facts: DiskFacts | undefined): number {
  return Number(facts?.fingerprint.split(' ').at(-1) ?? -1);
}

/**
 * What a store remembers of one of the machine's disks between runs. The disk's own lock guards these files.
 *
 * While the guest writes, a lease file tells until when. After a crash, a change to the disk that is later than the
 * lease is someone else's. Failures to write are let pass: the next run then finds the disk changed, and reads it again.
 */
export class DiskRecord {
  private readonly stem: string;
  private leaseDescriptor?: number;
  private leaseEnd = 0;

  constructor(
    private readonly folder: string,
    readonly key: string,
  ) {
    this.stem = join(folder, sha256(key).slice(0, NAME_DIGITS));
  }

  read(): DiskFacts | undefined {
    return readDocumentIfSound(`${this.stem}.json`, factsSchema);
  }

  /** Tells whether it could. */
  write(facts: DiskFacts): Promise<boolean> {
    return this.tryToWrite('json', facts);
  }

  /** The other keys under which snapshots list this disk. */
  formerKeys(): string[] {
    return readDocumentIfSound(`${this.stem}.keys`, formerSchema)?.keys ?? [];
  }

  async writeFormerKeys(keys: readonly string[]): Promise<void> {
    await this.tryToWrite('keys', { keys });
  }

  /** Keeps the writes for which the disk had no room, since a suspended guest counts on them. */
  async owe(fingerprint: string, owed: readonly Write[]): Promise<void> {
    const writes = owed.map(({ offset, bytes }) => [offset, Buffer.from(bytes).toString('base64')]);
    if (writes.length > 0) await this.tryToWrite('owed', { fingerprint, writes });
  }

  /** Gives them once, and only for the disk as it was then. */
  takeOwed(fingerprint: string): Write[] {
    const owed = this.readOwed();
    if (!owed) return [];
    rmSync(`${this.stem}.owed`, { force: true });
    if (owed.fingerprint !== fingerprint) return [];
    return owed.writes.map(([offset, text]) => ({ offset, bytes: Buffer.from(text, 'base64') }));
  }

  /** Makes `other` the record of a copy of the disk, which has `fingerprint`. The disk itself has `stamp`. */
  async copyTo(other: DiskRecord, stamp: DiskStamp, fingerprint: string): Promise<void> {
    const [facts, lease, owed] = [this.read(), this.abandonedLease(), this.readOwed()];
    if (!facts) return;
    if (lease !== undefined) {
      await other.write({
        fingerprint,
        size: facts.size,
        changedOutside: facts.changedOutside || stamp.ctimeMs > lease,
      });
    } else if (facts.fingerprint === fingerprintOf(stamp)) {
      await other.write({ ...facts, fingerprint });
      if (owed?.fingerprint === facts.fingerprint) await other.tryToWrite('owed', { ...owed, fingerprint });
    } else {
      // The copy's first start compares the content.
      await other.write({ ...facts, fingerprint: '' });
    }
  }

  /** The end of the lease that a crashed run left, in milliseconds since 1970. */
  abandonedLease(): number | undefined {
    try {
      return Number(readFileSync(`${this.stem}.lease`, 'latin1')) || Infinity;
    } catch {
      return undefined;
    }
  }

  renewLease(writer: keyof typeof LEASES): void {
    const now = Date.now();
    if (now < this.leaseEnd - LEASES[writer] / 2) return;
    this.leaseEnd = now + LEASES[writer];
    try {
      const isNew = this.leaseDescriptor === undefined;
      this.leaseDescriptor ??= openSync(`${this.stem}.lease`, 'w');
      writeSync(this.leaseDescriptor, String(this.leaseEnd), 0);
      if (isNew) syncFolder(this.folder).catch(() => {});
    } catch {
      // The guest's write must not fail for it.
    }
  }

  /** Writes the facts of a disk that is at rest, which ends the lease. */
  async settle(facts: DiskFacts): Promise<void> {
    this.close();
    if (await this.write(facts)) rmSync(`${this.stem}.lease`, { force: true });
  }

  close(): void {
    if (this.leaseDescriptor !== undefined) closeSync(this.leaseDescriptor);
    this.leaseDescriptor = undefined;
    this.leaseEnd = 0;
  }

  private readOwed(): z.infer<typeof owedSchema> | undefined {
    return readDocumentIfSound(`${this.stem}.owed`, owedSchema);
  }

  private tryToWrite(extension: string, fields: object): Promise<boolean> {
    return writeDocument(`${this.stem}.${extension}`, fields).then(
      () => true,
      () => false,
    );
  }
}
