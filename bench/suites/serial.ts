import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RunningMachine } from '../../host/running-machine';
import { MIB } from '../../host/sizes';
import { plainConfig } from '../../tests/harness/emulators';
import { BridgeRig, compileEcho, TWO_WAY_KINDS, type TwoWayKind, until } from '../../tests/harness/serial';
import { printProgress, printTable } from '../report';
import { median, percentile, spread } from '../statistics';
import type { Suite } from '../suite';

const SIZES = {
  usual: { bytes: 8 * MIB, rounds: 3, echoes: 1000, stallMilliseconds: 2000 },
  quick: { bytes: MIB / 4, rounds: 1, echoes: 20, stallMilliseconds: 100 },
};
const HEADINGS = ['bridge', 'MiB/s each way', 'echo, median ms', 'echo, 99% ms', 'KiB held in a stall'];

type Size = typeof SIZES.usual;

export const serialSuite: Suite = {
  name: 'serial',
  description: 'throughput and echo latency of each serial bridge, to a bare-metal program that echoes',

  async run({ quick }) {
    const size = quick ? SIZES.quick : SIZES.usual;
    const config = plainConfig({ kernel: await compileEcho(), memory: '4M' });
    const rows = [HEADINGS];
    for (const kind of [...TWO_WAY_KINDS, 'log file'] as const) {
      printProgress(kind);
      const machine = new RunningMachine();
      const rig = new BridgeRig(machine.serial);
      try {
        await machine.start(config);
        rows.push([
          kind,
          ...(await (kind === 'log file' ? measureLog(machine, rig, size) : measure(machine, rig, kind, size))),
        ]);
      } finally {
        await rig.close();
        await machine.close();
      }
    }
    printTable(rows);
  },
};

async function milliseconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function repeat(count: number, sample: () => Promise<number>): Promise<number[]> {
  const samples: number[] = [];
  while (samples.length < count) samples.push(await sample());
  return samples;
}

/** `carry` moves `size.bytes`. */
async function throughput(size: Size, carry: () => Promise<unknown>): Promise<string> {
  return spread(await repeat(size.rounds, async () => size.bytes / MIB / ((await milliseconds(carry)) / 1000)), 1);
}

function checkSame(sent: Buffer, received: Buffer): void {
  if (!sent.equals(received)) throw new Error('The bytes that came back differ from those sent.');
}

async function measure({ serial }: RunningMachine, rig: BridgeRig, kind: TwoWayKind, size: Size): Promise<string[]> {
  const { bridge, far } = await rig.join(kind);
  async function echo(bytes: Buffer, beforeReading?: () => Promise<void>): Promise<void> {
    far.write(bytes);
    await beforeReading?.();
    checkSame(bytes, await far.read(bytes.length));
  }
  const [key, data] = [Buffer.from('x'), randomBytes(size.bytes)];
  await echo(key);
  const latencies = await repeat(size.echoes, () => milliseconds(() => echo(key)));
  const rate = await throughput(size, () => echo(data));
  let held = 0;
  await echo(data, async () => {
    await sleep(size.stallMilliseconds);
    // Taken from the far end or the guest, and not yet given to the other.
    const { counts } = serial.hub(0);
    held = bridge.status.toGuest - counts.toGuest + counts.fromGuest - bridge.status.fromGuest;
  });
  const [middle, worst] = [median(latencies), percentile(latencies, 0.99)].map((value) => value.toFixed(2));
  return [rate, middle, worst, (Math.max(held, 0) / 1024).toFixed(0)];
}

/** A log sends nothing, so the guest is fed directly. */
async function measureLog({ serial }: RunningMachine, rig: BridgeRig, size: Size): Promise<string[]> {
  const path = join(rig.folder, 'log');
  const bridge = await rig.bridges.add({ kind: 'file', path });
  const tap = serial.hub(0).attach({ write: () => undefined });
  const data = randomBytes(size.bytes);
  const rate = await throughput(size, async () => {
    const wanted = bridge.status.fromGuest + data.length;
    await tap.send(data);
    await until(() => bridge.status.fromGuest === wanted);
  });
  checkSame(data, (await readFile(path)).subarray(-data.length));
  return [rate, '-', '-', '-'];
}
