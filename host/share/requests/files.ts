/** Requests that open files and move their data. */
import fs from 'node:fs';
import { noteOtherUse, writeThrough } from '../appending';
import { errorName, Refusal } from '../errors';
import { ACCESS, isWriting, type HostFolder } from '../host-folder';
import type { OpenFile } from '../session';
import type { SharePath } from '../share-path';
import { qidOf, readCount, toFileOffset, type Exchange } from './exchange';

const OPEN = { create: 0o100, exclusive: 0o200, truncate: 0o1000, dataSync: 0o1_0000, directory: 0o20_0000 } as const;
/** As an iounit: a read or write may be as large as a message allows. */
const ANY_SIZE = 0;
const LOCK_GRANTED = 0;
const UNLOCKED = 2;

function accessIn(flags: number): number {
  return (flags & (ACCESS.mask | ACCESS.append | ACCESS.sync)) | (flags & OPEN.dataSync ? ACCESS.sync : 0);
}

function mayAppend(flags: number): boolean {
  const telling = ACCESS.mask | ACCESS.append | OPEN.create | OPEN.exclusive | OPEN.truncate;
  return (flags & telling) === (ACCESS.both | OPEN.create);
}

function openExisting(folder: HostFolder, path: SharePath, flags: number): OpenFile {
  const access = accessIn(flags);
  const descriptor = folder.open(path, access);
  try {
    if (flags & OPEN.truncate) folder.setSize(path, 0);
  } catch (error) {
    fs.closeSync(descriptor);
    throw error;
  }
  return { kind: 'file', access, descriptor, mayAppend: mayAppend(flags) };
}

export function lopen({ session, request, reply }: Exchange): void {
  const [fid, flags] = [session.fid(request.u32()), request.u32()];
  if (fid.open) throw new Refusal('EBADF');
  const path = session.pathOf(fid);
  const stats = session.folder.stat(path);
  session.rebind(fid, stats);
  if (stats.isDirectory()) {
    if (isWriting(flags)) throw new Refusal('EISDIR');
    session.open(fid, () => ({ kind: 'directory', position: 0, lastName: '' }));
  } else {
    if (flags & OPEN.directory) throw new Refusal('ENOTDIR');
    session.open(fid, () => openExisting(session.folder, path, flags));
  }
  reply.qid(qidOf(stats)).u32(ANY_SIZE);
}

/** The fid names the directory before, and the open file after. */
export function lcreate({ session, request, reply }: Exchange): void {
  const { folder } = session;
  const fid = session.fid(request.u32());
  const [name, flags, mode] = [request.string(), request.u32(), request.u32(), request.u32()];
  const path = folder.child(session.pathOf(fid), name);
  const access = accessIn(flags);
  session.open(fid, () => {
    try {
      const descriptor = folder.create(path, access, mode);
      return { kind: 'file', access, descriptor, mayAppend: mayAppend(flags), isNew: true };
    } catch (error) {
      if (errorName(error) !== 'EEXIST' || flags & OPEN.exclusive) throw error;
      return openExisting(folder, path, flags);
    }
  });
  const stats = folder.stat(session.descriptor(fid));
  session.bind(fid, path, stats, fid.home?.inode);
  reply.qid(qidOf(stats)).u32(ANY_SIZE);
}

export function read(exchange: Exchange): void {
  const { session, request, reply } = exchange;
  const [fid, offset, count] = [session.fid(request.u32()), toFileOffset(request.u64()), readCount(exchange)];
  const descriptor = session.descriptor(fid);
  noteOtherUse(fid);
  reply.data(count, (into) => fs.readSync(descriptor, into, 0, count, offset));
}

export function write({ session, request, reply }: Exchange): void {
  const [fid, offset, data] = [session.fid(request.u32()), toFileOffset(request.u64()), request.bytes(request.u32())];
  session.folder.requireWritable();
  reply.u32(writeThrough(session, fid, offset, data));
}

export function fsync({ session, request }: Exchange): void {
  const fid = session.fid(request.u32());
  // Windows can flush neither a directory nor a file that is open only for reading.
  if (fid.open?.kind === 'file' && isWriting(fid.open.access)) fs.fsyncSync(session.descriptor(fid));
}

/** Node cannot lock files. The guest's kernel keeps its own processes apart before it asks. */
export function lock({ session, request, reply }: Exchange): void {
  session.fid(request.u32());
  reply.u8(LOCK_GRANTED);
}

export function getlock({ session, request, reply }: Exchange): void {
  session.fid(request.u32());
  const [, start, length, process] = [request.u8(), request.u64(), request.u64(), request.u32()];
  reply.u8(UNLOCKED).u64(start).u64(length).u32(process).string(request.string());
}
