import { createHash, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { BridgeRig, type TwoWayKind } from '../harness/serial';
import type { WorkerGuest } from '../support';

/** Sends random bytes to Linux over a bridge on its console, and has them sent back. Each reader first stalls. */
export async function transfer(guest: WorkerGuest, kind: TwoWayKind, bytes: number, stallSeconds: number) {
  const rig = new BridgeRig(guest.machine.serial);
  onTestFinished(() => rig.close());
  const { far } = await rig.join(kind);
  const data = randomBytes(bytes);
  const receive = `sleep ${stallSeconds}; head -c ${bytes} >/tmp/data; sha256sum </tmp/data`;
  far.write(`stty raw -echo; echo re''ady; ${receive}; cat /tmp/data; stty sane; echo do''ne\r`);
  await far.readUntil('ready\n');
  far.write(data);
  expect(await far.readUntil('\n')).toBe(`${createHash('sha256').update(data).digest('hex')}  -\n`);
  await sleep(stallSeconds * 1000);
  expect((await far.read(bytes)).equals(data)).toBe(true);
  await far.readUntil('done\r\n');
}
