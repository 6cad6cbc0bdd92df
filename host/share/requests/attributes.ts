/** Requests that read and change what is known about a file. */
import type { BigIntStats } from 'node:fs';
import { noteOtherUse } from '../appending';
import { Refusal } from '../errors';
import { ACCESS, isWriting, type Target } from '../host-folder';
import type { Fid, Session } from '../session';
import { MAX_NAME_BYTES } from '../share-path';
import type { Reader } from '../wire-format';
import { qidOf, toFileOffset, type Exchange } from './exchange';

/** The fields of `stat`, from the mode to the count of blocks. */
const BASIC_FIELDS = 0x7ff;
const SET = { mode: 0x1, size: 0x8, atime: 0x10, mtime: 0x20, givenAtime: 0x80, givenMtime: 0x100 } as const;
/** The host's users mean nothing in the guest, so every file there is root's. */
const ROOT = 0;
const NO_DEVICE = 0;
/** Programs size their buffers by this, and each request is costly to the guest. */
const PREFERRED_IO_BYTES = 64 * 1024;
const NANOSECONDS_PER_SECOND = 1_000_000_000n;
/** The years -1199 to 5138: inside what every host's calls can take. */
const MAX_SECONDS = 100_000_000_000n;
const V9FS_MAGIC = 0x0102_1997;
const EXECUTABLE = 0o111;
const WRITABLE_BY_OTHERS = 0o022;

/** Windows keeps no permission to execute. Without it no program in the folder could run. */
function modeOf(stats: BigIntStats, platform: NodeJS.Platform): number {
  const mode = Number(stats.mode);
  return platform === 'win32' ? (mode | EXECUTABLE) & ~WRITABLE_BY_OTHERS : mode;
}

export function getattr({ session, request, reply }: Exchange): void {
  const [fid] = [session.fid(request.u32()), request.u64()];
  const stats = session.folder.stat(session.target(fid));
  if (fid.node) fid.node.seenSize = Number(stats.size);
  reply.u64(BASIC_FIELDS).qid(qidOf(stats)).u32(modeOf(stats, session.folder.platform)).u32(ROOT).u32(ROOT);
  reply.u64(stats.nlink).u64(NO_DEVICE).u64(stats.size).u64(PREFERRED_IO_BYTES).u64(stats.blocks);
  for (const time of [stats.atimeNs, stats.mtimeNs, stats.ctimeNs, stats.birthtimeNs]) {
    const fraction = ((time % NANOSECONDS_PER_SECOND) + NANOSECONDS_PER_SECOND) % NANOSECONDS_PER_SECOND;
    reply.u64((time - fraction) / NANOSECONDS_PER_SECOND).u64(fraction);
  }
  reply.u64(0).u64(0); // The generation and the data version, which BASIC_FIELDS leaves out.
}

/** A change of owner succeeds and does nothing, so that `cp -a` and `tar x` work. */
export function setattr({ session, request }: Exchange): void {
  const fid = session.fid(request.u32());
  const [valid, mode, , , size] = [request.u32(), request.u32(), request.u32(), request.u32(), request.u64()];
  const accessed = readTime(request, valid & SET.atime, valid & SET.givenAtime);
  const modified = readTime(request, valid & SET.mtime, valid & SET.givenMtime);
  const { folder } = session;
  folder.requireWritable();
  // A descriptor that was opened to write has passed the guard. Any other tells it nothing of the file's name.
  if (fid.open?.kind === 'file' && !isWriting(fid.open.access) && fid.path !== undefined) {
    folder.requireChangeable(fid.path);
  }
  if (valid & SET.size) resize(session, fid, toFileOffset(size));
  if (valid & SET.mode) folder.setMode(session.target(fid), mode);
  // A new size stamps the file by itself, which the host allows even to those who may not set its times.
  const stamped = valid & SET.size && !(valid & (SET.atime | SET.givenMtime));
  if (valid & (SET.atime | SET.mtime) && !stamped) folder.setTimes(session.target(fid), { accessed, modified });
}

function resize(session: Session, fid: Fid, size: number): void {
  session.folder.setSize(resizable(session, fid), size);
  noteOtherUse(fid);
  if (fid.node) fid.node.seenSize = size;
}

/** A descriptor will do if it can write anywhere in the file, which on Windows one that appends cannot. */
function resizable(session: Session, fid: Fid): Target {
  const access = fid.open?.kind === 'file' ? fid.open.access : ACCESS.read;
  const appendsOnly = access & ACCESS.append && session.folder.platform === 'win32';
  return isWriting(access) && !appendsOnly ? session.descriptor(fid) : session.pathOf(fid);
}

/** seconds[8] nanoseconds[8]. A time that is wanted but not given is the present. */
function readTime(request: Reader, wanted: number, given: number): number | undefined {
  const [seconds, nanoseconds] = [BigInt.asIntN(64, request.u64()), request.u64()];
  if (!wanted) return undefined;
  if (!given) return Date.now() / 1000;
  if (seconds > MAX_SECONDS || seconds < -MAX_SECONDS || nanoseconds >= NANOSECONDS_PER_SECOND) {
    throw new Refusal('EINVAL');
  }
  return Number(seconds) + Number(nanoseconds) / Number(NANOSECONDS_PER_SECOND);
}

export function statfs({ session, request, reply }: Exchange): void {
  session.fid(request.u32());
  const { bsize, blocks, bfree, bavail, files, ffree } = session.folder.statFileSystem();
  reply.u32(V9FS_MAGIC).u32(Number(bsize)).u64(blocks).u64(bfree).u64(bavail).u64(files).u64(ffree);
  reply.u64(0).u32(MAX_NAME_BYTES); // The first is the file system's identifier.
}
