/** The command's outputs at the door. */
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createMachine } from '../../host/api';
import { KERNELS } from '../cli/programs';
import { scratchFolder, startTrente, trente } from '../support';

const OUTPUTS = {
  trace: (file: string) => ['--trace', 'exceptions', '--trace-file', file],
  log: (file: string) => ['--serial', `file:${file}`],
  screenshot: (file: string) => ['--screenshot', file],
  save: (file: string) => ['--save', file],
};
const LEAN = ['--memory', '4M', '--net', 'none'];

function workFolder(files: Record<string, string | Uint8Array> = {}) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(join(cwd, name), content);
  return {
    cwd,
    text: (name: string) => fs.readFileSync(join(cwd, name), 'latin1'),
    run: (...args: string[]) => trente(['run', ...args], { cwd }),
  };
}

function refusal(reason: string) {
  return { status: 1, stderr: expect.stringContaining(reason) };
}

describe('an output is refused, and nothing is lost,', async () => {
  const files = { own: 'o'.repeat(512), busy: 'b'.repeat(512), 'other.json': '{ "kernel": "k" }' };
  const { cwd, text, run } = workFolder(files);
  const saved = await run('--kernel', KERNELS.sleeps, ...LEAN, '--timeout', '0.1', '--save', 'a');
  const before = text('a');

  test.each(Object.keys(OUTPUTS))(
    'if the %s would go over a disk, a machine file or the restored file',
    async (kind) => {
      const other = startTrente(['run', '--kernel', KERNELS.sleeps, ...LEAN, '--disk', 'busy'], { cwd });
      await other.expect('asleep');
      const reasons = { own: 'needs that file', busy: 'in use', 'other.json': 'a machine file' };
      for (const [target, reason] of Object.entries(reasons)) {
        const result = await run('--kernel', KERNELS.hello, ...LEAN, '--disk', 'own', ...OUTPUTS[kind](target));
        expect(result).toMatchObject({ ...refusal(reason), stdout: '' });
        expect(text(target)).toBe(files[target]);
      }
      if (kind === 'save') return;
      expect(await run('--restore', 'a', '--timeout', '0.1', ...OUTPUTS[kind]('a'))).toMatchObject(
        refusal('needs that'),
      );
      expect([saved.status, text('a') === before]).toEqual([124, true]);
    },
  );

  test('if two go to one file', async () => {
    const result = await run('--kernel', KERNELS.hello, ...LEAN, ...OUTPUTS.trace('x'), ...OUTPUTS.screenshot('x'));
    expect(result).toMatchObject(refusal('another output'));
  });

  test('if the Node API would save over a disk', async () => {
    const machine = await createMachine({ kernel: KERNELS.sleeps, memory: '4M', disks: [{ path: join(cwd, 'own') }] });
    await expect(machine.save(join(cwd, 'own')).finally(machine.stop)).rejects.toThrow('the machine needs that file');
  });
});

test('earlier outputs are replaced, and so is the restored file by a save', async () => {
  const { text, run } = workFolder(Object.fromEntries(Object.keys(OUTPUTS).map((kind) => [kind, 'earlier'])));
  const outputs = Object.entries(OUTPUTS).flatMap(([kind, option]) => option(kind));
  expect(await run('--kernel', KERNELS.sleeps, ...LEAN, '--timeout', '0.1', ...outputs)).toMatchObject({ status: 124 });
  expect(Object.keys(OUTPUTS).filter((kind) => text(kind).startsWith('earlier'))).toEqual([]);
  const first = text('save');
  expect(await run('--restore', 'save', '--timeout', '0.1', ...outputs)).toMatchObject({ status: 124 });
  expect(text('save') === first).toBe(false);
});

test("a start that is refused empties no log or trace, least of all a running machine's", async () => {
  const { cwd, text, run } = workFolder({ log: 'earlier', trace: 'earlier' });
  const outputs = [...OUTPUTS.log('log'), ...OUTPUTS.trace('trace'), '--serial', 'stdio'];
  expect(await run('--kernel', 'absent', ...LEAN, ...outputs)).toMatchObject(refusal('cannot read the kernel'));
  expect([text('log'), text('trace')]).toEqual(['earlier', 'earlier']);
  const running = startTrente(['run', '--kernel', KERNELS.sleeps, ...LEAN, ...outputs], { cwd });
  await running.expect('asleep');
  expect(await run('--kernel', KERNELS.hello, ...LEAN, ...outputs)).toMatchObject(refusal('in use'));
  running.child.kill('SIGTERM');
  await running.exited;
  expect(text('log')).toBe('asleep\n');
});

test('a guest steers no write of its run by a link', async () => {
  const { cwd, text } = workFolder({ outside: 'precious' });
  const share = join(cwd, 'share');
  fs.mkdirSync(join(share, 'out'), { recursive: true });
  const outputs = [...OUTPUTS.screenshot('shot.png'), ...OUTPUTS.save('out/outside'), ...OUTPUTS.log('log')];
  const args = ['run', '--root', 'initrd', '-m', '32M', '--net', 'none', '--share', '.', '--serial', 'stdio'];
  const run = startTrente([...args, ...outputs], { cwd: share });
  await run.expectPrompt();
  const { output } = await run.run('cd /mnt/host; ln -s ../outside shot.png; mv out moved; rm log');
  expect(output.match(/Permission denied/g)).toHaveLength(3);
  run.child.kill('SIGTERM');
  await run.exited;
  expect([text('outside'), text('share/shot.png').slice(1, 4), text('share/out/outside').slice(0, 2)]).toEqual([
    'precious',
    'PNG',
    'PK',
  ]);
});

test('what a command in the guest leaves behind steers no later run, and the library is out of its reach', async () => {
  const { cwd, text } = workFolder({ outside: 'p'.repeat(512) });
  const [share, machine] = [join(cwd, 'share'), join(cwd, 'share/home/machines/work')];
  fs.mkdirSync(machine, { recursive: true });
  fs.writeFileSync(join(machine, 'machine.json'), JSON.stringify({ kernel: KERNELS.hello, memory: '4M' }));
  const options = { cwd: share, env: { TRENTE_HOME: join(share, 'home') } };
  const script = `ln -s ../outside link; mkdir other; ln -s other decoy; echo '{ "kernel": "absent" }' >work
    echo {} >home/machines/work/machine.json; mv home away; mkdir home/machines/new`;
  const { stderr } = await trente(['exec', '--share', '.', '--', 'sh', '-c', script], options);
  expect(stderr.match(/Permission denied/g)).toHaveLength(3);
  expect(await trente(['run', 'work'], options)).toMatchObject({ status: 0, stdout: 'hello\n' });
  fs.rmSync(join(share, 'work'));
  fs.renameSync(join(share, 'decoy'), join(share, 'work'));
  fs.writeFileSync(join(share, 'other/machine.json'), '{ "kernel": "absent" }');
  expect(await trente(['run', 'work'], options)).toMatchObject({ status: 0, stdout: 'hello\n' });
  const uses = [OUTPUTS.log('link'), OUTPUTS.screenshot('link'), ['--disk', 'link'], ['--initrd', 'link']];
  for (const use of uses) {
    const result = await trente(['run', '--kernel', KERNELS.hello, ...LEAN, ...use], options);
    expect(result, use[0]).toMatchObject(refusal('a guest made the link'));
  }
  expect(text('outside')).toBe('p'.repeat(512));
});
