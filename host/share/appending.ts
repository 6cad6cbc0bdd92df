/**
 * Mounted so that shared mappings work, Linux opens a file for reading and writing where a program asked to append, and
 * writes at the end as it last knew it. That would overwrite what the host or another guest has added since.
 *
 * So a file counts as opened to append if the guest was ready to create it, and has done nothing since but write at the
 * end that it knows. Such writes go to the true end. The two ends differ only if someone else has changed the file.
 *
 * That someone may be the guest itself, in the run that went on from a snapshot which is now loaded again. Linux does
 * not say that it meant to truncate a file that it makes, so what it writes there a second time stays where it is.
 */
import fs from 'node:fs';
import { readAt } from '../storage/descriptors';
import { ACCESS } from './host-folder';
import type { Fid, OpenFile, Session } from './session';

export function writeThrough(session: Session, fid: Fid, offset: number, data: Uint8Array): number {
  const descriptor = session.descriptor(fid);
  const { open, node } = fid;
  if (offset !== node?.seenSize) noteOtherUse(fid);
  const count =
    open?.kind === 'file' && open.mayAppend && !repeats(open, descriptor, offset, data)
      ? append(session, fid, open, data)
      : fs.writeSync(descriptor, data, 0, data.length, offset);
  if (node?.seenSize !== undefined) node.seenSize = Math.max(node.seenSize, offset + count);
  return count;
}

/** The guest has done something that no appender does. */
export function noteOtherUse({ open }: Fid): void {
  if (open?.kind === 'file') open.mayAppend = false;
}

function repeats(open: OpenFile, descriptor: number, offset: number, data: Uint8Array): boolean {
  if (!open.mayRepeat) return false;
  const found = Buffer.allocUnsafe(data.length);
  const count = readAt(descriptor, offset, found);
  open.mayRepeat = count > 0 && found.subarray(0, count).equals(data.subarray(0, count));
  return open.mayRepeat;
}

function append(session: Session, fid: Fid, open: OpenFile, data: Uint8Array): number {
  open.appender ??= openAppender(session, fid, open);
  if (open.appender !== undefined) return fs.writeSync(open.appender, data);
  const descriptor = session.descriptor(fid);
  return fs.writeSync(descriptor, data, 0, data.length, fs.fstatSync(descriptor).size);
}

/** Only the host's kernel can find the end and write there in one step. The file may have lost its name or its mode. */
function openAppender(session: Session, fid: Fid, { access }: OpenFile): number | undefined {
  try {
    const appender = session.folder.open(session.pathOf(fid), ACCESS.write | ACCESS.append | (access & ACCESS.sync));
    if (session.folder.stat(appender).ino === session.folder.stat(session.descriptor(fid)).ino) return appender;
    fs.closeSync(appender);
  } catch {
    // The caller manages without.
  }
  return undefined;
}
