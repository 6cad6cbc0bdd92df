/** BusyBox's own test suite, on the BusyBox of the built-in Linux. */
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { applyFragment } from '../../../guest/recipe/busybox';
import { keyOf, listTree, makeFolderOnce } from '../../../guest/tools/files';
import { recipePath } from '../../../guest/tools/folders';
import { runTool } from '../../../guest/tools/run-tool';
import { cacheFolder, fetchDebianSource, type GuestFile } from '../../../host/guest';
import { withLock } from '../../../host/storage/lock';
import type { Run, Suite } from '../suite';
import { runOnQemu, runOnTrente } from './guest-script';

const QUICK_APPLETS = ['printf', 'seq', 'sort'];
const AS_ON_QEMU = ', as on QEMU';
/** They put five million numbers through `bc` twice, which takes ten times as long as all the other tests together. */
const LONG_TESTS = ['bc parsing of numbers', 'bc printing of numbers'];
/** The whole suite takes either engine most of an hour or more, on a slow computer. */
const LONGEST_SECONDS = 3 * 3600;

/** The tests look for BusyBox and its configuration in the folder above their own. */
function scriptFor(applets: readonly string[], passedOver: readonly string[]): string {
  return [
    'cd /busybox/testsuite',
    'cp /bin/busybox ..',
    ...passedOver.map((name) => `sed -i 's/^testing "${name}"/:/' *.tests`),
    `SKIP_INTERNET_TESTS=1 SKIP_KNOWN_BUGS=1 ./runtest ${applets.join(' ')}`,
  ].join(' && ');
}

async function testFiles(): Promise<GuestFile[]> {
  const { folder, version } = await fetchDebianSource('busybox', { withLock });
  const defaults = await withLock(cacheFolder('conformance', 'busybox.lock'), {}, () =>
    makeFolderOnce(cacheFolder('conformance', `busybox-${keyOf(version)}`), (draft) =>
      runTool('make', ['-C', folder, `O=${draft}`, 'defconfig']),
    ),
  );
  const [whole, fragment] = await Promise.all(
    [join(defaults, '.config'), recipePath('busybox.config')].map((path) => readFile(path, 'utf8')),
  );
  const files: GuestFile[] = [{ path: '/busybox/.config', content: applyFragment(whole, fragment) }];
  for (const { path, isFolder } of await listTree(join(folder, 'testsuite'))) {
    const source = join(folder, 'testsuite', path);
    if (!isFolder)
      files.push({
        path: `/busybox/testsuite/${path}`,
        content: await readFile(source),
        mode: (await stat(source)).mode & 0o777,
      });
  }
  return files;
}

function verdictsOf(output: string): { verdict: string; name: string }[] {
  return [...output.matchAll(/^(PASS|FAIL|SKIPPED|UNTESTED): (.*)$/gm)].map(([, verdict, name]) => ({ verdict, name }));
}

async function run({ tally, engine, quick }: Run): Promise<void> {
  const files = await testFiles();
  const applets = quick ? QUICK_APPLETS : [];
  const passedOver = engine === 'interpreter' && !quick ? LONG_TESTS : [];
  for (const name of passedOver) tally.leaveOut(`On the interpreter, "${name}" would outlast the suite's limit.`);
  const patienceSeconds = quick ? undefined : LONGEST_SECONDS;
  const ours = verdictsOf(await runOnTrente(scriptFor(applets, passedOver), files, { engine }, patienceSeconds));
  const failed = ({ verdict }: { verdict: string }): boolean => verdict === 'FAIL';
  const failingOnQemu = ours.some(failed)
    ? verdictsOf(await runOnQemu(scriptFor(applets, LONG_TESTS), files)).filter(failed)
    : [];
  for (const { verdict, name } of ours) {
    const shared = verdict === 'FAIL' && failingOnQemu.some((theirs) => theirs.name === name);
    if (/PASS|FAIL/.test(verdict)) tally.compare(name, 'PASS', `${verdict}${shared ? AS_ON_QEMU : ''}`);
    else
      tally.leaveOut(
        'The suite skips it: it needs the Internet, or a feature that this BusyBox lacks, or is a known bug.',
      );
  }
}

export const busyboxSuite: Suite = {
  name: 'linux-busybox',
  subject: 'its own test suite',
  oracle: 'BusyBox',
  packages: ['make', 'gcc', 'qemu-system-misc'],
  longestSeconds: LONGEST_SECONDS,
  explanations: [
    {
      reason: 'The test fails on QEMU too, with the same kernel and programs.',
      covers: ({ actual }) => actual.endsWith(AS_ON_QEMU),
    },
  ],
  run,
};
