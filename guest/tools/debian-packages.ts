import { spawn } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { runTool, toolSucceeds } from './run-tool';

/** The Debian releases known to have every package that we need, by the host's processor. */
const KNOWN_RELEASES: Partial<Record<NodeJS.Architecture, string[]>> = {
  x64: ['bookworm', 'trixie'],
  arm64: ['trixie'],
};
const INSTALL = ['apt-get', 'install', '-y', '--no-install-recommends'];

export interface InstallOptions {
  /** Shows the user a command that needs their password, and tells whether they agree. Root is not asked. */
  askToInstall?: (command: string) => Promise<boolean>;
  onInstall?: (packages: string[]) => void;
  signal?: AbortSignal;
}

export async function releaseName(): Promise<string | undefined> {
  const description = await readFile('/etc/os-release', 'utf8').catch(() => '');
  return /^VERSION_CODENAME="?([a-z]+)/m.exec(description)?.[1];
}

/** The versions of those of the packages that are installed. */
export async function installedVersions(packages: string[]): Promise<Record<string, string>> {
  const versions: Record<string, string> = {};
  const onLine = (line: string): void => {
    const [status, name, version] = line.split(' ');
    if (status === 'installed') versions[name] = version;
  };
  const format = '${db:Status-Status} ${Package} ${Version}\n';
  // It fails when a package is unknown, or on a system without dpkg: both mean "not installed".
  await runTool('dpkg-query', ['--show', '--showformat', format, ...packages], { onLine }).catch(() => undefined);
  return versions;
}

async function missingPackages(packages: string[]): Promise<string[]> {
  const versions = await installedVersions(packages);
  return packages.filter((name) => !(name in versions));
}

/** Whether the packages are installed or could be. */
export async function packagesAreToBeHad(packages: string[]): Promise<boolean> {
  if (process.platform !== 'linux') return false;
  const missing = await missingPackages(packages);
  if (missing.length === 0 || KNOWN_RELEASES[process.arch]?.includes((await releaseName()) ?? '')) return true;
  return toolSucceeds('apt-get', ['install', '--simulate', ...missing]);
}

/** The terminal is left to sudo, for the password. Its output goes to standard error, which no guest's bytes use. */
function runWithSudo(command: string[], signal?: AbortSignal): Promise<boolean> {
  return new Promise((resolve) => {
    spawn('sudo', command, { stdio: ['inherit', process.stderr.fd, 'inherit'], signal })
      .on('error', () => resolve(false))
      .on('close', (status) => resolve(status === 0));
  });
}

async function installAsRoot(packages: string[], signal?: AbortSignal): Promise<void> {
  const options = { signal, env: { DEBIAN_FRONTEND: 'noninteractive' } };
  // One broken source fails the update, and need not be the source of our packages.
  await runTool('apt-get', ['update'], options).catch(() => undefined);
  await runTool('apt-get', [...INSTALL.slice(1), ...packages], options);
}

/** Installs what is missing: at once as root, or through sudo if the user agrees. Otherwise fails with the command. */
export async function ensurePackages(packages: string[], options: InstallOptions = {}): Promise<void> {
  const { askToInstall, onInstall, signal } = options;
  const missing = await missingPackages(packages);
  if (missing.length === 0) return;
  const problem = `These Debian packages are missing: ${missing.join(', ')}.`;
  if (!(await packagesAreToBeHad(missing))) throw new Error(`${problem} This system does not offer them.`);
  if (process.getuid?.() === 0) {
    onInstall?.(missing);
    return installAsRoot(missing, signal);
  }
  const command = `sudo ${[...INSTALL, ...missing].join(' ')}`;
  if (await askToInstall?.(command)) {
    onInstall?.(missing);
    await runWithSudo(['apt-get', 'update'], signal);
    if (await runWithSudo([...INSTALL, ...missing], signal)) return;
  }
  signal?.throwIfAborted();
  throw new Error(`${problem} Install them with: ${command}`);
}
