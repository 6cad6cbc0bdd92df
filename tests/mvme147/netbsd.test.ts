import { execFileSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ENGINES, type GuestConsole, type GuestOptions, scratchFolder, startMachine } from '../support';

/** docs/development/testing.md says what these two files must hold. */
const { TRENTE_NETBSD_KERNEL: kernel, TRENTE_NETBSD_DISK: image } = process.env;

if (!kernel || !image) {
  process.stderr.write('NetBSD’s tests are skipped: they need TRENTE_NETBSD_KERNEL and TRENTE_NETBSD_DISK.\n');
}

function copyOfDisk() {
  const path = join(scratchFolder(), 'netbsd.img');
  copyFileSync(image!, path);
  return { path };
}

/** In single-user mode, where a full system asks questions that the defaults answer. */
async function boot(options: GuestOptions) {
  const guest = await startMachine({ board: 'mvme147', append: '-s', ...options });
  while ((await guest.expect(/(\/bin\/sh: |\[\w+\] )$|^# $/m))[1]) guest.type('\n');
  await setUpShell(guest);
  return guest;
}

async function setUpShell(guest: GuestConsole) {
  guest.type("PATH=/bin:/sbin:/usr/bin; PS1=netbsd'# '\n");
  await guest.expect('netbsd# ');
}

describe.skipIf(!kernel).each(ENGINES)('NetBSD/mvme68k on the %s', (engine) => {
  test('finds the board’s chips', async () => {
    const guest = await startMachine({ board: 'mvme147', engine, kernel, append: '-a' });
    for (const line of ['MVME-147', 'zstty3 at zsc1', 'address 08:00:3e:21:47:01', 'WD33C93', 'mk48t02', 'root device'])
      await guest.expect(line);
    expect(Number(/delay_divisor (\d+)/.exec(guest.text)![1])).toBeGreaterThan(1);
  });

  test.skipIf(!image)('runs pipelines, mounts a second disk, pings the gateway and survives a snapshot', async () => {
    const network: GuestOptions['network'] = { mode: 'restricted', allowHostLoopback: false, forwards: [] };
    const guest = await boot({ engine, kernel, disks: [copyOfDisk(), copyOfDisk()], network });
    expect(await guest.output('uname -sm; yes abc | head -5000 | tr a-z A-Z | cksum')).toBe(
      `NetBSD mvme68k\n${execFileSync('cksum', { input: 'ABC\n'.repeat(5000) })}`.trim(),
    );

    await guest.output('mount_ffs /dev/sd1a /mnt && cat /bin/* >/mnt/copy && umount /mnt && mount_ffs /dev/sd1a /mnt');
    const sum = await guest.output('cat /bin/* | cksum');
    await guest.output('ifconfig le0 10.0.2.15 netmask 255.255.255.0; kept=42');
    const ping = 'ping -n -o -w 30 10.0.2.2';
    expect(await guest.output(ping)).toContain('64 bytes from 10.0.2.2');

    const file = join(scratchFolder(), 'netbsd.trente-snapshot');
    await guest.machine.request('saveSnapshotFile', file);
    await guest.close();
    const restored = await startMachine({
      board: 'mvme147',
      engine,
      network,
      config: { snapshot: { kind: 'restore', file } },
    });
    expect(await restored.output('echo $kept; cksum </mnt/copy')).toBe(`42\n${sum}`);
    expect(await restored.output(ping)).toContain('64 bytes from 10.0.2.2');
  });

  test.skipIf(!image)('boots from its disk’s boot block, and halts', async () => {
    const guest = await boot({ engine, disks: [copyOfDisk()] });
    expect(guest.text).toContain('bootsd');
    guest.type('halt\n');
    expect(await guest.machine.ended).toMatchObject({ reason: 'powered-off' });
  });
});
