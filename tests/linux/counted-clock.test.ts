import { expect, test } from 'vitest';
import { WORKLOADS } from '../../bench/workloads';
import { initrdWith, trente } from '../support';
import { expectSameState } from './same-state';

const initrd = await initrdWith([]);

async function hashAfterBoot(engine: string, input: string) {
  const args = ['run', '--initrd', initrd, '--memory', '32M', '--clock', 'counted', '--engine', engine, '--state-hash'];
  const { status, stderr } = await trente(args, { input });
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/^trente: state hash: \w{64}\n$/) });
  return stderr;
}

test('every boot on the counted clock ends in one state hash, on either engine, unless its input differs', async () => {
  const first = await hashAfterBoot('jit', 'echo a; poweroff\n');
  expect(await hashAfterBoot('jit', 'echo a; poweroff\n')).toBe(first);
  expect(await hashAfterBoot('interpreter', 'echo a; poweroff\n')).toBe(first);
  expect(await hashAfterBoot('jit', 'echo b; poweroff\n')).not.toBe(first);
});

test("both engines end small runs of the benchmark's workloads in one state hash", async () => {
  await expectSameState(WORKLOADS.map(({ job }) => job(0.01)));
});
