import { isLinux } from '../../boot/bootinfo';
import { readElf } from '../../boot/elf';
import { type PartList, defineBoard } from '../../bus/board';
import { bigEndian } from '../../devices/bits';
import { am7990 } from '../../devices/lance/am7990';
import { parseMac } from '../../devices/mac-address';
import { NVRAM_BYTES, mk48t02 } from '../../devices/mk48t02';
import { dmaChannelOf } from '../../devices/pcc/dma';
import { pcc } from '../../devices/pcc/pcc';
import { powerControl } from '../../devices/power-control';
import { printerPort } from '../../devices/printer-port';
import type { SccLinks } from '../../devices/scc/state';
import { z8530 } from '../../devices/scc/z8530';
import { wd33c93 } from '../../devices/scsi/wd33c93';
import { sessionKeeper } from '../../devices/session-keeper';
import { UNPLUGGED_NETWORK, UNPLUGGED_SERIAL } from '../../devices/unplugged';
import { vmeChip } from '../../devices/vme-chip';
import type { BoardPorts, Port } from '../../timing/ports';
import type { BoardDesign, Fittings } from '../board';
import { description } from './description';
import { FIRMWARE, ROM_ADDRESS, ROM_BANK_BYTES } from './firmware';
import { planStart } from './start';

/** The Motorola MVME147, alone in its VME crate. */

const SERIAL_CLOCK = 5_000_000;
const NVRAM = { MEMORY_END: 0x774, MAC_LOW_HALF: 0x778 };

/** Kernels learn the size of the memory and the network address from here. */
function nvramContents({ hardware, backends }: Fittings): Uint8Array {
  const contents = new Uint8Array(NVRAM_BYTES);
  contents.set(backends.nvram?.contents?.subarray(0, NVRAM_BYTES) ?? []);
  contents.set(bigEndian(4, hardware.memory), NVRAM.MEMORY_END);
  contents.set(parseMac(hardware.mac ?? description.mac).subarray(3), NVRAM.MAC_LOW_HALF);
  return contents;
}

/** The clock has two digits for the year, which Linux reads as they are, and the BSDs count from 1968. */
function firstYear({ boot }: Fittings): number {
  return boot.rom || (boot.kernel && isLinux(readElf(boot.kernel))) ? 2000 : 1968;
}

/** Channel A is the first of a chip's two ports. */
function serialLinks({ hardware, backends }: Fittings, firstPort: number): SccLinks {
  const wires = backends.serial.slice(0, hardware.serialPorts);
  return {
    wires: [wires[firstPort + 1] ?? UNPLUGGED_SERIAL, wires[firstPort] ?? UNPLUGGED_SERIAL],
    clock: SERIAL_CLOCK,
  };
}

function boardParts(fittings: Fittings): PartList {
  const { hardware, backends, part } = fittings;
  const drives = hardware.drives.map((kind, index) => ({ kind, disk: backends.disks[index] }));
  return defineBoard({
    timekeeper: {
      chip: mk48t02(nvramContents(fittings)),
      at: 0xfffe_0000,
      links: { firstYear: firstYear(fittings), battery: backends.nvram },
    },
    pcc: {
      chip: pcc,
      at: 0xfffe_1000,
      links: { acknowledgeSerial: (chip: number) => part(`scc${chip + 1}`).acknowledge(0) },
      level1: 'cpu.level.1',
      level2: 'cpu.level.2',
      level3: 'cpu.level.3',
      level4: 'cpu.level.4',
      level5: 'cpu.level.5',
      level6: 'cpu.level.6',
      level7: 'cpu.level.7',
      dmaReady: 'scsi.dmaReady.0',
      scsiReset: 'scsi.busReset.0',
      reset: 'power.reset',
    },
    lance: {
      chip: am7990,
      at: 0xfffe_1800,
      irq: 'pcc.lance.0',
      links: { wire: backends.network ?? UNPLUGGED_NETWORK },
    },
    connections: { chip: sessionKeeper(backends.network?.sessions) },
    vme: { chip: vmeChip, at: 0xfffe_2000, systemReset: 'power.reset' },
    printer: { chip: printerPort, at: 0xfffe_2800 },
    scc1: { chip: z8530, at: 0xfffe_3000, irq: 'pcc.serial.0', links: serialLinks(fittings, 0) },
    scc2: { chip: z8530, at: 0xfffe_3800, irq: 'pcc.serial.1', links: serialLinks(fittings, 2) },
    scsi: {
      chip: wd33c93,
      at: 0xfffe_4000,
      irq: 'pcc.scsi.0',
      links: { drives, dma: dmaChannelOf(() => part('pcc')) },
    },
  });
}

/** The real board cannot switch itself off. Our firmware has this, at a reserved address, in place of a monitor. */
const FIRMWARE_PARTS = defineBoard({
  control: { chip: powerControl, at: 0xfffe_5000, reset: 'power.reset', halt: 'power.off', panic: 'power.failure' },
});

const ROM_PORT: Port = { bytes: 2, waitStates: 5, cachable: true };
const WORD_PORT: Port = { bytes: 2, waitStates: 5 };

/** The wait states are estimates, for 25 MHz. */
const PORTS: BoardPorts = {
  ram: { bytes: 4, waitStates: 1, cachable: true },
  parts: { rom1: ROM_PORT, rom2: ROM_PORT, pcc: WORD_PORT, lance: WORD_PORT },
  usual: { bytes: 1, waitStates: 9 },
  timeout: { bytes: 4, waitStates: 253 },
};

export const design: BoardDesign = {
  ports: PORTS,
  memories: ({ memory }, { rom = FIRMWARE }) => ({
    ram: { kind: 'ram', at: 0, size: memory },
    rom1: { kind: 'rom', at: ROM_ADDRESS, size: ROM_BANK_BYTES, image: rom },
    rom2: { kind: 'rom', at: ROM_ADDRESS + ROM_BANK_BYTES, size: ROM_BANK_BYTES },
  }),
  parts: (fittings) => ({ ...boardParts(fittings), ...(fittings.boot.rom ? {} : FIRMWARE_PARTS) }),
  plan: planStart,
  // NetBSD's calibration of its delay loop ends in a division by zero from 2,048 million instructions a second up.
  mostInstructionsPerSecond: 1e9,
};
