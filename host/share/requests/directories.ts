/** Requests that list directories and make, move and remove their entries. */
import fs, { type BigIntStats } from 'node:fs';
import { Refusal } from '../errors';
import { ACCESS, type HostFolder } from '../host-folder';
import type { OpenDirectory } from '../session';
import { parentOf, type SharePath } from '../share-path';
import { QID_BYTES, Writer } from '../wire-format';
import { qidOf, readCount, readEntry, toFileOffset, type Exchange } from './exchange';

const FILE_TYPE_MASK = 0o17_0000;
const FILE_TYPE_SHIFT = 12;
const REGULAR_FILE = 0o10_0000;
const AT_REMOVEDIR = 0x200;
/** qid[13] offset[8] type[1] and the length of name[s] */
const ENTRY_BYTES = QID_BYTES + 11;
const DOTS = ['.', '..'];
/** Stands for an entry that could not be looked at. */
const UNKNOWN_QID = { type: 0, version: 0, path: 0n };

export function readdir(exchange: Exchange): void {
  const { session, request, reply } = exchange;
  const [fid, position, count] = [session.fid(request.u32()), toFileOffset(request.u64()), readCount(exchange)];
  const { open } = fid;
  if (open?.kind !== 'directory') throw new Refusal(open ? 'ENOTDIR' : 'EBADF');
  const path = session.pathOf(fid);
  const names = namesAt(session.folder, path, open, position, count);
  const entries = new Writer();
  statAll(session.folder, path, names).forEach((stats, index) => {
    entries.qid(stats ? qidOf(stats) : UNKNOWN_QID).u64(position + index + 1);
    entries.u8((Number(stats?.mode ?? 0) & FILE_TYPE_MASK) >> FILE_TYPE_SHIFT).string(names[index]);
  });
  if (names.length > 0) {
    open.position = position + names.length;
    open.lastName = names[names.length - 1];
  }
  reply.data(entries.length, (into) => entries.finish().copy(into));
}

/** The names from `position` on that fit in `bytes`. One listing serves a whole pass, so that removals skip nothing. */
function namesAt(folder: HostFolder, path: SharePath, open: OpenDirectory, position: number, bytes: number): string[] {
  if (!open.listing && position === open.position && position > DOTS.length) {
    open.listing = { first: position, names: folder.list(path).filter((name) => name > open.lastName) };
  } else if (!open.listing || position === 0 || position < open.listing.first) {
    open.listing = { first: 0, names: [...DOTS, ...folder.list(path)] };
  }
  const { first, names } = open.listing;
  const start = position - first;
  let end = start;
  for (let left = bytes; end < names.length && (left -= ENTRY_BYTES + names[end].length) >= 0;) end++;
  if (end === start && end < names.length) throw new Refusal('EINVAL');
  return names.slice(start, end);
}

function statAll(folder: HostFolder, path: SharePath, names: readonly string[]): (BigIntStats | undefined)[] {
  const dots = names.filter((name) => DOTS.includes(name));
  const dotStats = dots.map((name) => folder.stat(name === '.' ? path : parentOf(path)));
  return [...dotStats, ...folder.statEntries(path, names.slice(dots.length))];
}

export function mkdir(exchange: Exchange): void {
  const { session, request, reply } = exchange;
  const [path, mode] = [readEntry(exchange), request.u32(), request.u32()];
  session.folder.makeDirectory(path, mode);
  reply.qid(qidOf(session.folder.stat(path)));
}

/** Makes ordinary files alone. */
export function mknod(exchange: Exchange): void {
  const { session, request, reply } = exchange;
  const [path, mode] = [readEntry(exchange), request.u32(), request.u32(), request.u32(), request.u32()];
  session.folder.requireWritable();
  if ((mode & FILE_TYPE_MASK) !== REGULAR_FILE) throw new Refusal('EPERM');
  fs.closeSync(session.folder.create(path, ACCESS.write, mode));
  reply.qid(qidOf(session.folder.stat(path)));
}

export function symlink(exchange: Exchange): void {
  const { session, request, reply } = exchange;
  const [path, text] = [readEntry(exchange), request.string(), request.u32()];
  session.folder.makeSymbolicLink(path, text);
  reply.qid(qidOf(session.folder.stat(path)));
}

export function readlink({ session, request, reply }: Exchange): void {
  reply.string(session.folder.readLink(session.path(request.u32())));
}

export function link({ session, request }: Exchange): void {
  const [directory, existing] = [session.path(request.u32()), session.path(request.u32())];
  session.folder.makeHardLink(session.folder.child(directory, request.string()), existing);
}

export function rename(exchange: Exchange): void {
  const { session, request } = exchange;
  session.rename(session.path(request.u32()), readEntry(exchange));
}

export function renameat(exchange: Exchange): void {
  exchange.session.rename(readEntry(exchange), readEntry(exchange));
}

export function unlinkat(exchange: Exchange): void {
  const [path, flags] = [readEntry(exchange), exchange.request.u32()];
  exchange.session.remove(path, flags & AT_REMOVEDIR ? 'directory' : 'file');
}

/** Drops the fid even if the file cannot be removed. */
export function remove({ session, request }: Exchange): void {
  const number = request.u32();
  const fid = session.fid(number);
  try {
    const path = session.pathOf(fid);
    session.remove(path, session.folder.stat(path).isDirectory() ? 'directory' : 'file');
  } finally {
    session.release(number);
  }
}
