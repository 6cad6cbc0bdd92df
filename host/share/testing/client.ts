import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { confine, confineByChecking } from '../confinement';
import { type GuardedFiles, guardOf } from '../guard';
import { HostFolder } from '../host-folder';
import { SharedFolder } from '../shared-folder';

export const SECRET = 'not for the guest';
export const CONFINEMENTS = [
  { way: "this host's best way", confine },
  { way: 'checking each name', confine: confineByChecking },
];

/** 9P2000.L's requests: the type, then each field's size in bytes, or s for a string, n for names, d for data. */
// prettier-ignore
export const LAYOUTS = {
  statfs: [8, '4'], lopen: [12, '44'], lcreate: [14, '4s444'], symlink: [16, '4ss4'], mknod: [18, '4s4444'],
  rename: [20, '44s'], readlink: [22, '4'], getattr: [24, '48'], setattr: [26, '4444488888'], xattrwalk: [30, '44s'],
  readdir: [40, '484'], fsync: [50, '44'], lock: [52, '414884s'], getlock: [54, '41884s'], link: [70, '44s'],
  mkdir: [72, '4s44'], renameat: [74, '4s4s'], unlinkat: [76, '4s4'], version: [100, '4s'], attach: [104, '44ss4'],
  flush: [108, '2'], walk: [110, '44n'], read: [116, '484'], write: [118, '48d'], clunk: [120, '4'], remove: [122, '4'],
} as const;

export type RequestName = keyof typeof LAYOUTS;
export type Field = number | string | string[];

function encodeField(kind: string, value: Field = 0): Buffer {
  if (Array.isArray(value))
    return Buffer.concat([encodeField('2', value.length), ...value.map((name) => encodeField('s', name))]);
  if (typeof value === 'number') return Buffer.from(BigInt64Array.of(BigInt(value)).buffer, 0, Number(kind));
  return Buffer.concat([encodeField(kind === 'd' ? '4' : '2', value.length), Buffer.from(value, 'latin1')]);
}

export function encode(name: RequestName, fields: Field[]) {
  const [type, layout] = LAYOUTS[name];
  const message = Buffer.concat([
    Buffer.of(0, 0, 0, 0, type, 1, 0),
    ...[...layout].map((kind, at) => encodeField(kind, fields[at])),
  ]);
  message.writeUInt32LE(message.length);
  return message;
}

/** Every name, mode and content under a folder. */
export function survey(path: string, skip?: string): unknown {
  const stats = fs.lstatSync(path);
  const names = stats.isDirectory() ? fs.readdirSync(path).filter((name) => name !== skip) : [];
  const content = stats.isFile()
    ? fs.readFileSync(path, 'latin1')
    : names.map((name) => [name, survey(join(path, name))]);
  return [stats.mode, stats.nlink, stats.mtimeMs, content];
}

interface Options {
  readonly readOnly?: boolean;
  readonly confine?: typeof confine;
  readonly guarded?: (path: (name: string) => string) => GuardedFiles;
  readonly platform?: NodeJS.Platform;
}

/** A mounted share whose top is fid 0. Beside the folder lie things that the guest must not reach, and links lead there. */
export class Client {
  readonly outside = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'trente-share-')));
  readonly server: SharedFolder;
  private nextFid = 1;

  constructor({ readOnly = false, confine: makeConfinement = confine, guarded = () => ({}), platform }: Options = {}) {
    for (const folder of ['dir', '../private']) fs.mkdirSync(this.path(folder), { recursive: true });
    for (const file of ['../secret', '../private/secret']) fs.writeFileSync(this.path(file), SECRET);
    for (const file of ['file', 'dir/file']) fs.writeFileSync(this.path(file), 'content');
    fs.symlinkSync('../secret', this.path('file-link'));
    fs.symlinkSync(this.path('../private'), this.path('dir-link'));
    fs.symlinkSync('../absent', this.path('loose-link'));
    const guard = guardOf(
      this.path('.'),
      guarded((name) => this.path(name)),
    );
    this.server = new SharedFolder(
      new HostFolder(makeConfinement(Buffer.from(this.path('.'))), readOnly, guard, platform),
    );
    onTestFinished(() => {
      this.server.close();
      fs.rmSync(this.outside, { recursive: true, force: true });
    });
    this.mount();
  }

  mount() {
    this.call('version', 65_536, '9P2000.L');
    this.call('attach', 0, -1, 'root', '', 0);
  }

  path(name: string) {
    return join(this.outside, 'shared', name);
  }

  /** The reply after its header, or Linux's number for the error. */
  call(name: RequestName, ...fields: Field[]): Buffer | number {
    const reply = Buffer.from(this.server.answer(encode(name, fields), 65_536));
    return reply[4] === 7 ? reply.readUInt32LE(7) : reply.subarray(7);
  }

  walk(...names: string[]) {
    this.call('walk', 0, this.nextFid, names);
    return this.nextFid++;
  }

  open(name: string, flags = 0) {
    const fid = this.walk(name);
    this.call('lopen', fid, flags);
    return fid;
  }

  read(fid: number) {
    const reply = this.call('read', fid, 0, 1000);
    return typeof reply === 'number' ? reply : reply.toString('latin1', 4);
  }

  /** The names in one reply. */
  list(fid: number, position: number, bytes: number) {
    const [reply, names] = [this.call('readdir', fid, position, bytes) as Buffer, [] as string[]];
    for (let at = 4; at < reply.length;)
      names.push(reply.toString('latin1', at + 24, (at += 24 + reply.readUInt16LE(at + 22))));
    return names;
  }
}
