import { expect, test } from 'vitest';
import { posingAsNode } from '../harness/old-node';
import { commandFile, startProgram } from '../support';

const versionOn = (node: string) => startProgram(process.execPath, [...posingAsNode(node), commandFile(), '-V']).exited;

test('the command refuses Node 18 in one line, and takes any Node 20', async () => {
  const stderr = 'trente: Node 20 or later is needed, and this is Node 18.20.4.\n';
  expect(await versionOn('18.20.4')).toEqual({ status: 1, stdout: '', stderr });
  expect(await versionOn('20.0.0')).toMatchObject({ status: 0, stderr: '' });
});
