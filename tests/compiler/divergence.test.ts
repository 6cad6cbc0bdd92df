import { readFile } from 'node:fs/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { UNPLUGGED_SERIAL } from '../../core/devices/unplugged';
import { DeferredFlags } from '../../core/jit/deferred-flags';
import { COMPILE_AT_ONCE } from '../../core/jit/policy';
import { Machine } from '../../core/machine';
import { createProcessor } from '../../core/machine/create-processor';
import { hardwareOf } from '../../host/machine-config';
import { compileBareMetal, POWER_OFF } from '../support';
import { findDivergence } from '../tools/diverge/find-divergence';

/** The one addition is instruction 2 + 2 × 1,100,000. */
const PROGRAM = `
  move.l #1100000,%d0
1: subq.l #1,%d0
  bne 1b
2: addq.l #1,%d1
  move.w %ccr,%d2
  or.w %d2,%d3
  cmp.l #20000,%d1
  bne 2b
  ${POWER_OFF}`;

async function search() {
  const boot = { kernel: await readFile(await compileBareMetal(PROGRAM)) };
  const hardware = hardwareOf({ memory: '1M' });
  const make = (engine, stepwise) =>
    new Machine({ hardware, boot, engine, backends: { disks: [], serial: [UNPLUGGED_SERIAL] } }, (map, bus, options) =>
      createProcessor(map, bus, { ...options, policy: stepwise ? COMPILE_AT_ONCE : undefined }),
    );
  return findDivergence({ makePair: (stepwise) => [make('interpreter', false), make('jit', stepwise)], limit: 1e7 });
}

afterEach(() => vi.restoreAllMocks());

test('the search finds nothing where the engines agree', async () => {
  expect(await search()).toBeUndefined();
});

test('the search names the first instruction that a faulty compiler gets wrong', async () => {
  vi.spyOn(DeferredFlags.prototype, 'setAdd').mockImplementation(() => {});
  const found = await search();
  expect(found).toMatchObject({ after: 2_200_001, by: 2_200_002 });
  expect(found!.differences).toEqual(['cpu.sr: $2700, against $2704']);
});
