import { createReadStream, createWriteStream } from 'node:fs';
import { chmod, copyFile, lstat, lutimes, mkdir, readFile, readlink, rm, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createGzip, gzip } from 'node:zlib';
import { FILE_DATE, packCpio, type CpioEntry } from '../tools/cpio';
import { CROSS_LIBRARIES } from '../tools/cross-compiler';
import { listTree, removeTree } from '../tools/files';
import { recipePath } from '../tools/folders';
import { IMAGE_FILES } from '../tools/image';
import { runTool } from '../tools/run-tool';
import { workFolder, type StepContext } from './step';

const [EXECUTABLE, READABLE, PRIVATE, SECRET, SHARED] = [0o755, 0o644, 0o700, 0o600, 0o1777];
const FOLDERS = ['dev', 'proc', 'sys', 'run', 'tmp', 'root', 'home', 'lib', 'mnt/host', 'var/log', 'usr/local/bin'];
const SPECIAL_MODES: Record<string, number> = { tmp: SHARED, root: PRIVATE, 'etc/shadow': SECRET };
const LINKS = {
  init: 'sbin/init',
  'etc/mtab': '/proc/mounts',
  'etc/resolv.conf': '/run/resolv.conf',
  'var/run': '/run',
  'var/tmp': '/tmp',
};
/** With these, a program cross-compiled on the host runs as it is, without `-static`. */
const LIBRARIES = ['ld.so.1', 'libc.so.6', 'libm.so.6', 'libgcc_s.so.2'];

const DISK_SIZE = '256M';
const DISK_UUID = '68030000-6888-4100-8000-7472656e7465';

/** A checkout on Windows, or an archive, may have lost the permissions: so the content decides them. */
async function modeFor(file: string): Promise<number> {
  const opening = (await readFile(file)).toString('latin1', 0, 4);
  return opening.startsWith('#!') || opening === '\x7fELF' ? EXECUTABLE : READABLE;
}

async function layOut(root: string, layers: string[]): Promise<void> {
  await removeTree(root);
  for (const folder of FOLDERS) await mkdir(join(root, folder), { recursive: true });
  // A later layer's file must replace one of BusyBox's links, not write through it.
  for (const layer of layers) await runTool('cp', ['-RP', '--remove-destination', `${layer}/.`, root]);
  for (const library of LIBRARIES) await copyFile(join(CROSS_LIBRARIES, library), join(root, 'lib', library));
  for (const [path, target] of Object.entries(LINKS)) await symlink(target, join(root, path));
  for (const { path, isFolder } of await listTree(root)) {
    const file = join(root, path);
    if (isFolder) await chmod(file, SPECIAL_MODES[path] ?? EXECUTABLE);
    else if ((await lstat(file)).isFile()) await chmod(file, SPECIAL_MODES[path] ?? (await modeFor(file)));
    await lutimes(file, FILE_DATE, FILE_DATE);
  }
}

async function writeInitrd(root: string, output: string): Promise<void> {
  const entries: CpioEntry[] = [];
  for (const { path, isFolder } of await listTree(root)) {
    const file = join(root, path);
    const status = await lstat(file);
    if (isFolder) entries.push({ path, mode: status.mode });
    else {
      const content = status.isFile() ? await readFile(file) : await readlink(file, 'buffer');
      entries.push({ path, mode: status.mode, content });
    }
  }
  await writeFile(output, await promisify(gzip)(packCpio(entries), { level: 9 }));
}

async function writeRootTemplate(root: string, output: string, signal?: AbortSignal): Promise<void> {
  const disk = workFolder('root.img');
  await rm(disk, { force: true });
  // With its tables left lazy, the guest would write to a new disk for minutes.
  const extended = `lazy_itable_init=0,lazy_journal_init=0,root_owner=0:0,hash_seed=${DISK_UUID}`;
  const format = ['-q', '-t', 'ext4', '-b', '4096', '-m', '1', '-L', 'trente', '-U', DISK_UUID, '-E', extended];
  const env = { E2FSPROGS_FAKE_TIME: String(FILE_DATE) };
  await runTool('fakeroot', ['mke2fs', ...format, '-d', root, disk, DISK_SIZE], { env, signal });
  await pipeline(createReadStream(disk), createGzip(), createWriteStream(output), { signal });
  await rm(disk);
}

/** Lays the steps' products and our overlay over one another, and packs them as the initrd and as the root disk. */
export async function packRoot(products: string[], { output, signal }: StepContext): Promise<void> {
  const root = workFolder('root');
  await layOut(root, [...products, recipePath('root')]);
  await writeInitrd(root, join(output, IMAGE_FILES.initrd));
  await writeRootTemplate(root, join(output, IMAGE_FILES.rootTemplate), signal);
}
