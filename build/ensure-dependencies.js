/** Installs the npm packages unless they are as package-lock.json lists them. Plain JavaScript: tsx is one of them. */
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const MODULES = join(ROOT, 'node_modules');

function fail(message) {
  console.error(message);
  process.exit(1);
}

function packagesOf(lockFile) {
  return JSON.parse(readFileSync(lockFile, 'utf8')).packages;
}

/** npm writes its record of what is installed last, so an interrupted installation has none. */
function installedPackages() {
  try {
    return packagesOf(join(MODULES, '.package-lock.json'));
  } catch {
    return {};
  }
}

function isUpToDate() {
  const installed = installedPackages();
  const wanted = Object.entries(packagesOf(join(ROOT, 'package-lock.json'))).filter(([path]) => path !== '');
  return wanted.every(([path, { version, optional, devOptional }]) =>
    path in installed ? installed[path].version === version : optional || devOptional,
  );
}

/** As `engines` in package.json says. No package can be asked yet. */
function isSupportedNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  return (major === 20 && minor >= 19) || (major === 22 && minor >= 12) || major > 22;
}

function install() {
  console.error('Installing the npm packages.');
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error', {
    cwd: ROOT,
    shell: true, // On Windows npm is a batch file.
    stdio: ['ignore', process.stderr, 'inherit'], // Standard input and output may be meant for the guest.
  });
  if (status !== 0) fail('The npm packages could not be installed: see the message above.');
}

if (!isSupportedNode()) {
  fail(`Trente needs Node 22.12 or later, or 20 from 20.19 on, and this is Node ${process.versions.node}.`);
}
// A link leads to packages that another checkout manages, and npm would empty that folder.
const isLinked = existsSync(MODULES) && lstatSync(MODULES).isSymbolicLink();
if (!isLinked && !isUpToDate()) install();
