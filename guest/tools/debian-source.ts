import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ensurePackages, releaseName, type InstallOptions } from './debian-packages';
import { makeFolderOnce } from './files';
import { cacheFolder } from './folders';
import { runTool } from './run-tool';

export interface SourceOptions extends InstallOptions {
  /** Runs `work` while no other process holds the lock at that path. */
  withLock<Result>(
    path: string,
    options: { signal?: AbortSignal; onWait?: () => void },
    work: () => Promise<Result>,
  ): Promise<Result>;
}

export interface DebianSource {
  version: string;
  /** The unpacked source with Debian's patches applied. It is shared: build elsewhere. */
  folder: string;
}

/** `deb-src` lines for the Debian archives that this computer takes its packages from. */
async function sourceList(): Promise<string> {
  const format = '$(REPO_URI) $(RELEASE) $(COMPONENT)';
  const targets = await runTool('apt-get', ['indextargets', '--no-release-info', '--format', format]);
  const ours = new RegExp(` (${await releaseName()}|stable|oldstable)(-updates|-security)? main$`);
  const lines = new Set(targets.toString().split('\n'));
  return [...lines].flatMap((line) => (ours.test(line) ? [`deb-src ${line}\n`] : [])).join('');
}

/** Options that give apt a source list and indexes of our own, so that nothing on the computer changes. */
async function privateApt(signal?: AbortSignal): Promise<string[]> {
  const folder = cacheFolder('apt');
  await mkdir(join(folder, 'lists', 'partial'), { recursive: true });
  await mkdir(join(folder, 'no-parts'), { recursive: true });
  await writeFile(join(folder, 'sources.list'), await sourceList());
  const options = [
    `Dir::Etc::SourceList=${join(folder, 'sources.list')}`,
    `Dir::Etc::SourceParts=${join(folder, 'no-parts')}`,
    `Dir::State::Lists=${join(folder, 'lists')}`,
    `Dir::Cache=${folder}`,
  ].flatMap((option) => ['-o', option]);
  // An archive without sources fails the update; if ours is the one, the download says so.
  await runTool('apt-get', [...options, 'update'], { signal }).catch(() => undefined);
  return options;
}

async function download(name: string, folder: string, options: InstallOptions): Promise<void> {
  const { signal } = options;
  await ensurePackages(['dpkg-dev'], options);
  await runTool('apt-get', [...(await privateApt(signal)), 'source', '--download-only', name], { cwd: folder, signal });
  const descriptions = (await readdir(folder)).filter((file) => file.endsWith('.dsc'));
  await runTool('dpkg-source', ['--no-copy', '--extract', ...descriptions, 'tree'], { cwd: folder, signal });
}

/** A Debian source package, downloaded into the cache the first time that it is asked for. */
export async function fetchDebianSource(name: string, options: SourceOptions): Promise<DebianSource> {
  const downloaded = await options.withLock(cacheFolder('sources.lock'), options, () =>
    makeFolderOnce(cacheFolder('sources', name), (draft) => download(name, draft, options)),
  );
  const folder = join(downloaded, 'tree');
  const changelog = await readFile(join(folder, 'debian', 'changelog'), 'utf8');
  return { folder, version: changelog.slice(changelog.indexOf('(') + 1, changelog.indexOf(')')) };
}
