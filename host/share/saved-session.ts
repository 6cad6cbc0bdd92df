/**
 * A session as a snapshot holds it, in 9P's own encoding. It names nothing outside the share.
 *
 *     version[1] messageBytes[4], then for each fid:
 *     number[4] named[1] path[s] kind[1], then access[4] for an open file, or position[4] lastName[s] for a directory
 *
 * The number that means no fid has no name, and holds notes in place of a path. A reader may ignore them.
 *
 *     topInode[8], then for each fid: number[4] isFolder[1] homeInode[8] appending[1] seenSize[8]
 */
import { attempt } from './errors';
import type { HostFolder } from './host-folder';
import { MAX_MESSAGE_BYTES, MIN_MESSAGE_BYTES, NO_FID, Session, type OpenDirectory, type OpenFile } from './session';
import { parsePath, TOP } from './share-path';
import { Reader, Writer } from './wire-format';

const VERSION = 1;
const KIND = { closed: 0, file: 1, directory: 2 } as const;
const APPENDING = { no: 0, maybe: 1, maybeToNewFile: 2 } as const;
/** As many as fit in a string. */
const MOST_NOTES = 2900;

interface Note {
  readonly isFolder: boolean;
  readonly homeInode: bigint;
  readonly appending: number;
  readonly seenSize: number;
}

interface Notes {
  readonly topInode?: bigint;
  readonly byFid: ReadonlyMap<number, Note>;
}

export interface DecodedSession {
  readonly session: Session;
  /** Looks for the files that its fids name. */
  bind(): void;
}

export function encodeSession(session: Session): Uint8Array {
  const writer = new Writer().u8(VERSION).u32(session.messageBytes);
  for (const [number, { path, open }] of session.fids) {
    writer.u32(number).u8(path === undefined ? 0 : 1);
    writer.string(path ?? '').u8(KIND[open?.kind ?? 'closed']);
    if (open?.kind === 'file') writer.u32(open.access);
    if (open?.kind === 'directory') writer.u32(open.position).string(open.lastName);
  }
  const notes = encodeNotes(session);
  if (notes !== undefined) writer.u32(NO_FID).u8(0).string(notes).u8(KIND.closed);
  return new Uint8Array(writer.finish());
}

function encodeNotes({ fids }: Session): string | undefined {
  const top = [...fids.values()].find(({ path }) => path === TOP)?.home;
  if (!top) return undefined;
  const writer = new Writer().u64(top.inode);
  for (const [number, { isFolder, home, open, node }] of [...fids].slice(0, MOST_NOTES)) {
    if (!home) continue;
    const seenSize = open?.kind === 'file' && open.mayAppend ? node?.seenSize : undefined;
    writer
      .u32(number)
      .u8(isFolder ? 1 : 0)
      .u64(home.inode);
    const appending = open?.kind === 'file' && open.isNew ? APPENDING.maybeToNewFile : APPENDING.maybe;
    writer.u8(seenSize === undefined ? APPENDING.no : appending).u64(seenSize ?? 0);
  }
  return writer.finish().toString('latin1');
}

/** Touches no file: each is reopened, under the folder's present rules, when the guest next uses it. */
export function decodeSession(bytes: Uint8Array, folder: HostFolder): DecodedSession {
  if (bytes.length === 0) return { session: new Session(folder), bind: () => undefined };
  if (bytes[0] !== VERSION) throw new Error(`the shared folder's session has the unknown version ${bytes[0]}`);
  try {
    return readSession(new Reader(bytes.subarray(1)), folder);
  } catch (cause) {
    throw new Error("the shared folder's session is damaged", { cause });
  }
}

function readSession(reader: Reader, folder: HostFolder): DecodedSession {
  const messageBytes = reader.u32();
  if (messageBytes < MIN_MESSAGE_BYTES || messageBytes > MAX_MESSAGE_BYTES) throw new RangeError('message size');
  const session = new Session(folder, messageBytes);
  let notes: Notes = { byFid: new Map() };
  while (reader.remaining > 0) {
    const [number, named, text] = [reader.u32(), reader.u8(), reader.string()];
    if (number === NO_FID) {
      notes = readNotes(new Reader(Buffer.from(text, 'latin1')));
      readOpen(reader);
      continue;
    }
    // A name that only this host forbids is no damage: the file is just not here.
    const path = named && allows(folder, parsePath(text, 'linux')) ? parsePath(text, folder.platform) : undefined;
    const fid = session.add(number, path);
    const open = readOpen(reader);
    if (open) session.open(fid, () => open);
  }
  return { session, bind: () => bindAll(session, notes) };
}

function readNotes(reader: Reader): Notes {
  const [topInode, byFid] = [reader.u64(), new Map<number, Note>()];
  while (reader.remaining > 0) {
    const [number, isFolder, homeInode] = [reader.u32(), reader.u8() !== 0, reader.u64()];
    byFid.set(number, { isFolder, homeInode, appending: reader.u8(), seenSize: Number(reader.u64()) });
  }
  return { topInode, byFid };
}

/** In another shared folder, names are all there is to go by. In the same one, a folder that was replaced is stale. */
function bindAll(session: Session, { topInode, byFid }: Notes): void {
  const isSameShare = topInode !== undefined && attempt(() => session.folder.stat(TOP).ino) === topInode;
  for (const [number, fid] of session.fids) {
    const [{ path }, note] = [fid, byFid.get(number)];
    if (path === undefined) continue;
    attempt(() => session.bind(fid, path, session.folder.stat(path)));
    if (note && isSameShare) {
      fid.isFolder = note.isFolder;
      session.setHome(fid, note.homeInode);
    }
    if (note && note.appending !== APPENDING.no && fid.node && fid.open?.kind === 'file') {
      fid.open.mayAppend = true;
      fid.open.isNew = fid.open.mayRepeat = note.appending === APPENDING.maybeToNewFile;
      fid.node.seenSize = note.seenSize;
    }
  }
}

function allows(folder: HostFolder, path: string): boolean {
  try {
    parsePath(path, folder.platform);
    return true;
  } catch {
    return false;
  }
}

function readOpen(reader: Reader): OpenFile | OpenDirectory | undefined {
  const kind = reader.u8();
  if (kind === KIND.closed) return undefined;
  if (kind === KIND.file) return { kind: 'file', access: reader.u32() };
  if (kind === KIND.directory) return { kind: 'directory', position: reader.u32(), lastName: reader.string() };
  throw new RangeError('kind of fid');
}
