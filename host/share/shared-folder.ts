import fs from 'node:fs';
import type { FileServer, SessionHolder } from '../../core/backends';
import { refuseGuestLinks } from '../storage/guest-links';
import { confine, NO_FOLDER } from './confinement';
import { ERRNO, errorName, Refusal } from './errors';
import { type GuardedFiles, guardOf } from './guard';
import { HostFolder } from './host-folder';
import * as attributes from './requests/attributes';
import * as directories from './requests/directories';
import type { Handler } from './requests/exchange';
import * as fids from './requests/fids';
import * as files from './requests/files';
import { decodeSession, encodeSession } from './saved-session';
import { Session } from './session';
import type { ShareSettings } from './settings';
import { finishMessage, HEADER_BYTES, Reader, REQUEST, startMessage } from './wire-format';

const NO_TAG = 0xffff;
/** The header and an error number. */
const ERROR_BYTES = HEADER_BYTES + 4;

type RequestName = Exclude<keyof typeof REQUEST, 'lerror'>;

const HANDLERS_BY_NAME: Record<RequestName, Handler> = { ...fids, ...files, ...directories, ...attributes };
const HANDLERS = new Map<number, Handler>(
  Object.entries(HANDLERS_BY_NAME).map(([name, handler]) => [REQUEST[name as RequestName], handler]),
);

/** A 9P2000.L server for one folder of the host. */
export class SharedFolder implements FileServer, SessionHolder {
  readonly tag = 'host';
  readonly sessions: SessionHolder = this;
  private session: Session;

  constructor(private readonly folder: HostFolder) {
    this.session = new Session(folder);
  }

  answer(message: Uint8Array, limit: number): Uint8Array {
    if (limit < ERROR_BYTES) return new Uint8Array();
    const request = new Reader(message);
    const [size, type, tag] = message.length < HEADER_BYTES ? [] : [request.u32(), request.u8(), request.u16()];
    try {
      if (size === undefined || type === undefined || tag === undefined) throw new Refusal('EPROTO');
      if (size < HEADER_BYTES || size > message.length) throw new Refusal('EPROTO');
      if (size > this.session.messageBytes) throw new Refusal('EMSGSIZE');
      return this.serve(type, tag, new Reader(request.bytes(size - HEADER_BYTES)), limit);
    } catch (error) {
      return finishMessage(startMessage(REQUEST.lerror + 1, tag ?? NO_TAG).u32(ERRNO[errorName(error) ?? 'EIO']));
    }
  }

  saveSession(): Uint8Array {
    return encodeSession(this.session);
  }

  acceptsSession(saved: Uint8Array): boolean {
    try {
      decodeSession(saved, this.folder);
      return true;
    } catch {
      return false;
    }
  }

  loadSession(saved: Uint8Array): void {
    const { session, bind } = decodeSession(saved, this.folder);
    this.session.releaseAll();
    this.session = session;
    bind();
  }

  close(): void {
    this.session.releaseAll();
  }

  private serve(type: number, tag: number, request: Reader, limit: number): Uint8Array {
    const handler = HANDLERS.get(type);
    if (!handler) throw new Refusal('ENOTSUP');
    const room = Math.min(limit, this.session.messageBytes) - HEADER_BYTES;
    const reply = startMessage(type + 1, tag);
    handler({ session: this.session, request, reply, room });
    if (reply.length > HEADER_BYTES + room) throw new Refusal('EMSGSIZE');
    return finishMessage(reply);
  }
}

/** Without settings, the server keeps a snapshot's session but finds no files. */
export function openShare(settings: ShareSettings | undefined, guarded: GuardedFiles = {}): SharedFolder {
  if (!settings) return new SharedFolder(new HostFolder(NO_FOLDER, true));
  const root = realFolder(settings.path);
  return new SharedFolder(new HostFolder(confine(root), settings.readOnly, guardOf(root.toString(), guarded)));
}

const REASONS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such folder',
  ENOTDIR: 'it is not a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
};

function realFolder(path: string): Buffer {
  try {
    refuseGuestLinks(path);
    const real = fs.realpathSync.native(path, 'buffer');
    fs.opendirSync(real).closeSync();
    return real;
  } catch (cause) {
    const reason = REASONS[errorName(cause) ?? ''] ?? (cause instanceof Error ? cause.message : String(cause));
    throw new Error(`cannot share ${path}: ${reason}`, { cause });
  }
}
