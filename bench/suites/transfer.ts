import { ensurePackages, terminalBuildOptions } from '../../host/guest';
import { MIB } from '../../host/sizes';
import { bootOptions, spawnQemu, spawnTrente } from '../../tests/harness/emulators';
import type { GuestConsole } from '../../tests/harness/guest-console';
import { initrdWith } from '../../tests/harness/programs';
import { scratchFolder } from '../../tests/harness/scratch';
import { overTcp, throughFolder } from '../../tests/harness/transfers';
import { printProgress, printTable } from '../report';
import { median, spread } from '../statistics';
import type { Suite } from '../suite';

const SIZES = { usual: { mebibytes: 50, rounds: 5 }, quick: { mebibytes: 2, rounds: 1 } };
const WAYS = ['shared folder, to the guest', 'shared folder, to the host', 'TCP, to the guest', 'TCP, to the host'];
/** The guest keeps the data in memory. */
const MEMORY = '256M';

async function startTrente(initrd: string, folder: string): Promise<GuestConsole> {
  const ties = ['--share', folder, '--net', 'restricted', '--allow-host-loopback'];
  return spawnTrente(['run', '-m', MEMORY, '--display', 'none', ...(await bootOptions(initrd, '--')), ...ties]);
}

function startQemu(initrd: string, folder: string): Promise<GuestConsole> {
  const devices = [
    ['-m', MEMORY],
    ['-fsdev', `local,id=files,security_model=none,path=${folder.replaceAll(',', ',,')}`],
    ['-device', 'virtio-9p-device,fsdev=files,mount_tag=host'],
    ['-netdev', 'user,id=nat,ipv6=off'],
    ['-device', 'virtio-net-device,netdev=nat'],
  ];
  return spawnQemu(initrd, devices.flat());
}

/** MiB a second in each round, in the order of `WAYS`. */
async function measure(start: typeof startQemu, { mebibytes, rounds }: typeof SIZES.usual): Promise<number[][]> {
  const folder = scratchFolder();
  const guest = await start(await initrdWith([]), folder);
  try {
    await guest.expectPrompt();
    const rates = WAYS.map((): number[] => []);
    for (let round = 0; round < rounds; round++) {
      const trips = [await throughFolder(guest, folder, mebibytes * MIB), await overTcp(guest, mebibytes * MIB)];
      const times = trips.flatMap(({ toGuest, toHost }) => [toGuest, toHost]);
      times.forEach((seconds, way) => rates[way].push(mebibytes / seconds));
    }
    return rates;
  } finally {
    await guest.close();
  }
}

export const transferSuite: Suite = {
  name: 'transfer',
  description: "50 MiB each way through the shared folder and over TCP, beside QEMU's 9P and user-mode network",

  async run({ quick }) {
    const size = quick ? SIZES.quick : SIZES.usual;
    await ensurePackages(['qemu-system-misc'], terminalBuildOptions());
    printProgress('Trente');
    const trente = await measure(startTrente, size);
    printProgress('QEMU');
    const qemu = await measure(startQemu, size);
    printTable([
      ['MiB a second', 'Trente', 'QEMU', 'Trente / QEMU'],
      ...WAYS.map((name, way) => [
        name,
        spread(trente[way], 1),
        spread(qemu[way], 1),
        (median(trente[way]) / median(qemu[way])).toFixed(2),
      ]),
    ]);
  },
};
