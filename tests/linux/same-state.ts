import { expect } from 'vitest';
import { type Job, workloadFiles } from '../../bench/workloads';
import { ENGINES, runScript } from '../support';

const files = await workloadFiles();

/** Runs jobs in one boot on each engine. The results must be right, and the two machines end exactly alike. */
export async function expectSameState(jobs: readonly Job[]) {
  const lines = jobs.map(({ prepare = ':', command, check = ':' }) => `${prepare}; ${command}; ${check}`);
  const hashes = [];
  for (const engine of ENGINES) {
    const { output, hash } = await runScript(lines.join('\n'), { engine, files, memory: '96M' });
    expect(output.split('\n')).toEqual(jobs.map(({ expected }) => expected));
    hashes.push(hash);
  }
  expect(hashes[0]).toBe(hashes[1]);
}
