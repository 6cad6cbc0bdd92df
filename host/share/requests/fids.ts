/** Requests that begin a session and make and drop its fids. */
import type { BigIntStats } from 'node:fs';
import { Refusal } from '../errors';
import { MAX_MESSAGE_BYTES, MIN_MESSAGE_BYTES } from '../session';
import { parentOf, TOP, type SharePath } from '../share-path';
import type { HostFolder } from '../host-folder';
import { qidOf, type Exchange } from './exchange';

const DIALECT = '9P2000.L';
const MAX_WALK_NAMES = 16;

export function version({ session, request, reply }: Exchange): void {
  const [size, dialect] = [request.u32(), request.string()];
  if (size < MIN_MESSAGE_BYTES) throw new Refusal('EMSGSIZE');
  session.releaseAll();
  session.messageBytes = Math.min(size, MAX_MESSAGE_BYTES);
  reply.u32(session.messageBytes).string(dialect === DIALECT ? DIALECT : 'unknown');
}

/** There is one tree, and it is the same for every user. */
export function attach({ session, request, reply }: Exchange): void {
  const [number] = [request.u32(), request.u32(), request.string(), request.string(), request.u32()];
  const stats = session.folder.stat(TOP);
  reply.qid(qidOf(stats));
  session.bind(session.add(number, TOP), TOP, stats);
}

/** Each request is answered before the next is read, so there is never one to cancel. */
export function flush({ request }: Exchange): void {
  request.u16();
}

export function walk({ session, request, reply }: Exchange): void {
  const [from, to, count] = [request.u32(), request.u32(), request.u16()];
  if (count > MAX_WALK_NAMES) throw new Refusal('EINVAL');
  const names = Array.from({ length: count }, () => request.string());
  if (from === to && session.fid(from).open) throw new Refusal('EBADF');
  const start = session.fid(from);
  if (count === 0) {
    if (from !== to) session.clone(to, start);
    return void reply.u16(0);
  }
  const { path, found } = descend(session.folder, session.pathOf(start), names);
  reply.u16(found.length);
  for (const stats of found) reply.qid(qidOf(stats));
  if (found.length < count) return;
  const holder = start.isFolder && start.path === parentOf(path) ? start.home?.inode : undefined;
  session.bind(from === to ? start : session.add(to, path), path, found[count - 1], holder);
}

/** Goes as far as it can. Only a failure at the first name is an error. */
function descend(
  folder: HostFolder,
  start: SharePath,
  names: readonly string[],
): { path: SharePath; found: BigIntStats[] } {
  const found: BigIntStats[] = [];
  let path = start;
  try {
    for (const name of names) {
      if (name !== '.') path = name === '..' ? parentOf(path) : folder.child(path, name);
      found.push(folder.stat(path));
    }
  } catch (error) {
    if (found.length === 0) throw error;
  }
  return { path, found };
}

export function clunk({ session, request }: Exchange): void {
  session.release(request.u32());
}
