import { join } from 'node:path';
import { createBlankDisk } from '../../host/library';
import { GIB, MIB } from '../../host/sizes';
import { scratchFolder } from '../../tests/harness/scratch';
import { printProgress, printTable } from '../report';
import { timed } from './contender';
import { startTrente } from './trente';

const HEADINGS = ['MiB in use', 'pause, ms', 'save, ms', 'save again, ms', 'load, ms', 'store, MiB', 'host RAM, MiB'];

/** A machine of 1 GiB with a disk of 20 GiB, of which the guest fills so many mebibytes with data that does not pack. */
export async function measureGrowth(amounts: readonly number[]): Promise<void> {
  const rows = [];
  for (const mebibytes of amounts) {
    printProgress(`1 GiB of RAM and a 20 GiB disk, with ${mebibytes} MiB in use`);
    rows.push([mebibytes, ...(await measure(mebibytes))].map((figure) => figure.toFixed(0)));
  }
  console.log('With 1 GiB of RAM and a 20 GiB disk, and so much random data in each:');
  printTable([HEADINGS, ...rows]);
}

async function measure(mebibytes: number): Promise<number[]> {
  const disk = join(scratchFolder(), 'large.img');
  await createBlankDisk(disk, 20 * GIB);
  const memoryBefore = process.memoryUsage.rss();
  let peak = memoryBefore;
  const sampler = setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 10).unref();
  const trente = await startTrente({ memory: '1G', disks: [{ path: disk }] });
  try {
    // An open block device keeps its cache, so the data stays in RAM too.
    await trente.guest.output('exec 5</dev/vdb');
    // Not /dev/hwrng, which Linux reads 32 bytes at a time.
    await trente.guest.output(`dd if=/dev/urandom of=/dev/vdb bs=1M count=${mebibytes} iflag=fullblock conv=fsync`);
    const first = await timed(() => trente.save('first'));
    await trente.guest.output('dd if=/dev/urandom of=/dev/vdb bs=1M count=1 seek=4096 iflag=fullblock conv=fsync');
    const second = await timed(() => trente.save('second'));
    const load = await timed(() => trente.load('first'));
    await trente.guest.output('dd if=/dev/vdb bs=1M count=1 skip=4096 iflag=direct | cmp -n 1048576 - /dev/zero');
    const stored = await trente.storedBytes();
    const times = [first.result, first.milliseconds, second.milliseconds, load.milliseconds];
    return [...times, stored / MIB, (peak - memoryBefore) / MIB];
  } finally {
    clearInterval(sampler);
    await trente.guest.close();
  }
}
