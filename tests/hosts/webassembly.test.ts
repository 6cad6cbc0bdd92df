import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commandFile, compileBareMetal, POWER_OFF, print, scratchFolder, startProgram } from '../support';

describe.runIf(process.platform === 'linux')('on Linux', () => {
  test('a boot raises no SIGSEGV or SIGBUS, which a current Electron would not survive', async () => {
    const log = join(scratchFolder(), 'signals');
    const strace = ['-f', '--seccomp-bpf', '-e', 'trace=exit_group', '-e', 'signal=SIGSEGV,SIGBUS', '-o', log];
    const run = startProgram('strace', [
      ...strace,
      process.execPath,
      commandFile(),
      'run',
      '--root',
      'initrd',
      '--stats',
    ]);
    await run.expectPrompt();
    run.type('poweroff -f\n');
    const { status, stderr } = await run.exited;
    expect(status).toBe(0);
    expect(Number(/modules compiled\D+(\d+)/.exec(stderr)?.[1])).toBeGreaterThan(20);
    const traced = readFileSync(log, 'utf8');
    expect(traced).toContain('exit_group(0');
    expect(traced).not.toMatch(/SIGSEGV|SIGBUS/);
  });

  /** The loop is hot for long enough to be compiled. */
  const PROGRAM = `move.l #50000000, %d0\n1: addq.l #1, %d1\nsubq.l #1, %d0\nbne 1b\n${print('ran')}\n${POWER_OFF}`;

  async function runWithin(gibibytes: number, env = {}) {
    const args = ['run', '--kernel', await compileBareMetal(PROGRAM), '--memory', '4M'];
    const limited = `ulimit -v ${gibibytes << 20} && exec "$@" </dev/null`;
    return startProgram('sh', ['-c', limited, 'sh', process.execPath, commandFile(), ...args], { env }).exited;
  }

  test.each([2, 8, 16])('in %i GiB of address space a machine runs, or one line names the cure', async (gibibytes) => {
    const { status, stdout, stderr } = await runWithin(gibibytes);
    if (status === 0) expect(stdout).toBe('ran');
    else
      expect({ status, stderr }).toEqual({
        status: 1,
        stderr: expect.stringMatching(/^trente: .*address space.*ulimit -v unlimited.*\n$/),
      });
  });

  test('the cure that needs no higher limit works', async () => {
    const result = await runWithin(8, { NODE_OPTIONS: '--disable-wasm-trap-handler' });
    expect(result).toMatchObject({ status: 0, stdout: 'ran' });
  });
});
