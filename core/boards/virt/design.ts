import { longsRecord, planWithBootinfo } from '../../boot/bootinfo';
import { readElf } from '../../boot/elf';
import { type PartList, type Placement, defineBoard } from '../../bus/board';
import type { ChipType } from '../../devices/chip';
import { goldfishPic } from '../../devices/goldfish/pic';
import { goldfishRtc } from '../../devices/goldfish/rtc';
import { goldfishTty } from '../../devices/goldfish/tty';
import { powerControl } from '../../devices/power-control';
import { sessionKeeper } from '../../devices/session-keeper';
import { UNPLUGGED_NETWORK, UNPLUGGED_SERIAL, UNPLUGGED_SHARE } from '../../devices/unplugged';
import { virtioBlock, virtioReadOnlyBlock } from '../../devices/virtio/block';
import { type ConsolePort, virtioConsole } from '../../devices/virtio/console';
import { virtioEntropy } from '../../devices/virtio/entropy';
import { virtioFileShare } from '../../devices/virtio/file-share';
import { DamageLog } from '../../devices/virtio/gpu/damage';
import { virtioGpu } from '../../devices/virtio/gpu/gpu';
import { Screen } from '../../devices/virtio/gpu/screen';
import { virtioInput, virtioKeyboard, virtioTablet } from '../../devices/virtio/input';
import { virtioNetwork } from '../../devices/virtio/network';
import { SLOT_BYTES, vacantSlots } from '../../devices/virtio/transport';
import { InputError } from '../../errors';
import type { BoardPorts } from '../../timing/ports';
import type { BoardDesign, Fittings } from '../board';

/** The layout of QEMU's m68k `virt` machine. */

const AT = { PIC: 0xff00_0000, RTC: 0xff00_6000, TTY: 0xff00_8000, CONTROL: 0xff00_9000, VIRTIO: 0xff01_0000 };
const SLOTS = 128;
const PIC_LINES = 32;
const FIRST_VIRTIO_PIC = 2;

function fixedParts({ backends }: Fittings): PartList {
  const wire = backends.serial[0] ?? UNPLUGGED_SERIAL;
  return defineBoard({
    pic1: { chip: goldfishPic, at: AT.PIC, irq: 'cpu.level.1' },
    pic2: { chip: goldfishPic, at: AT.PIC + 0x1000, irq: 'cpu.level.2' },
    pic3: { chip: goldfishPic, at: AT.PIC + 0x2000, irq: 'cpu.level.3' },
    pic4: { chip: goldfishPic, at: AT.PIC + 0x3000, irq: 'cpu.level.4' },
    pic5: { chip: goldfishPic, at: AT.PIC + 0x4000, irq: 'cpu.level.5' },
    pic6: { chip: goldfishPic, at: AT.PIC + 0x5000, irq: 'cpu.level.6' },
    timer: { chip: goldfishRtc, at: AT.RTC, irq: 'pic6.request.0', links: { showsDate: false } },
    rtc: { chip: goldfishRtc, at: AT.RTC + 0x1000, irq: 'pic6.request.1', links: { showsDate: true } },
    console: { chip: goldfishTty, at: AT.TTY, irq: 'pic1.request.31', links: { wire } },
    control: { chip: powerControl, at: AT.CONTROL, reset: 'power.reset', halt: 'power.off', panic: 'power.panic' },
  });
}

interface Card {
  readonly name: string;
  readonly chip: ChipType;
  readonly links: object;
}

function card<Links>(name: string, chip: ChipType<Links>, links: NoInfer<Links> & object): Card {
  return { name, chip, links };
}

function drives({ hardware, backends }: Fittings): Card[] {
  return hardware.drives.map((kind, index) => {
    const disk = backends.disks[index];
    const chip = disk.readOnly || kind === 'cdrom' ? virtioReadOnlyBlock : virtioBlock;
    return card(`disk${index}`, chip, { disk, serialNumber: `trente-${index}` });
  });
}

function consolePorts({ hardware, backends }: Fittings): ConsolePort[] {
  const terminals = Array.from({ length: hardware.serialPorts - 1 }, (_, index) => ({
    name: `trente.serial${index + 1}`,
    wire: backends.serial[index + 1] ?? UNPLUGGED_SERIAL,
    terminal: true,
  }));
  return [...terminals, { name: 'trente.agent', wire: backends.agent ?? UNPLUGGED_SERIAL, terminal: false }];
}

function optionalDevices({ hardware, backends }: Fittings): Card[] {
  const cards: Card[] = [];
  if (hardware.display) {
    cards.push(card('gpu', virtioGpu, { monitor: hardware.display, damage: new DamageLog() }));
    cards.push(card('keyboard', virtioKeyboard, {}), card('tablet', virtioTablet, {}));
  }
  if (hardware.mac) {
    cards.push(card('network', virtioNetwork, { wire: backends.network ?? UNPLUGGED_NETWORK, mac: hardware.mac }));
  }
  if (hardware.share) cards.push(card('share', virtioFileShare, { server: backends.share ?? UNPLUGGED_SHARE }));
  return cards;
}

function sessionParts({ hardware, backends }: Fittings): PartList {
  const parts: Record<string, Placement> = {};
  if (hardware.mac) parts.connections = { chip: sessionKeeper(backends.network?.sessions) };
  if (hardware.share) parts.sharedFiles = { chip: sessionKeeper(backends.share?.sessions) };
  return parts;
}

/** Snapshots depend on the order of the slots: a new kind of device goes last. */
function virtioParts(fittings: Fittings): PartList {
  const ports = consolePorts(fittings);
  const cards = [
    ...drives(fittings),
    card('entropy', virtioEntropy, {}),
    card('ports', virtioConsole(ports.length), { ports }),
    ...optionalDevices(fittings),
  ];
  const parts: Record<string, Placement> = {};
  cards.forEach(({ name, chip, links }, slot) => {
    const irq = `pic${FIRST_VIRTIO_PIC + Math.floor(slot / PIC_LINES)}.request.${slot % PIC_LINES}`;
    // Virtio's drivers flush no cache.
    parts[name] = { chip, links, at: AT.VIRTIO + slot * SLOT_BYTES, irq, coherent: true };
  });
  const used = cards.length * SLOT_BYTES;
  return { ...parts, vacantSlots: { chip: vacantSlots, at: AT.VIRTIO + used, span: SLOTS * SLOT_BYTES - used } };
}

const MACHINE_TYPE = 14;
const TAG = { QEMU_VERSION: 0x8000, PIC: 0x8001, RTC: 0x8002, TTY: 0x8003, VIRTIO: 0x8004, CONTROL: 0x8005 };
/** The release whose layout this is: 7.2.0. */
const QEMU_VERSION = 0x0702_0000;

/** Kernels number the processor's own 8 interrupts first, then each controller's lines. */
function irqNumber(pic: number, line: number): number {
  return 8 + PIC_LINES * (pic - 1) + line;
}

const BOARD_RECORDS = [
  longsRecord(TAG.QEMU_VERSION, QEMU_VERSION),
  longsRecord(TAG.PIC, AT.PIC, 1),
  longsRecord(TAG.RTC, AT.RTC, irqNumber(6, 0)),
  longsRecord(TAG.TTY, AT.TTY, irqNumber(1, 31)),
  longsRecord(TAG.CONTROL, AT.CONTROL, irqNumber(1, 0)),
  longsRecord(TAG.VIRTIO, AT.VIRTIO, irqNumber(FIRST_VIRTIO_PIC, 0)),
];

/** No such board was built, so its memory is as fast as the manuals' tables assume. */
const PORTS: BoardPorts = {
  ram: { bytes: 4, waitStates: 0, synchronous: true, bursts: true, cachable: true },
  parts: {},
  usual: { bytes: 4, waitStates: 0 },
  timeout: { bytes: 4, waitStates: 61 },
};

export const design: BoardDesign = {
  ports: PORTS,
  memories: ({ memory }) => ({ ram: { kind: 'ram', at: 0, size: memory } }),
  parts: (fittings) => ({ ...fixedParts(fittings), ...virtioParts(fittings), ...sessionParts(fittings) }),
  display: ({ part }) => new Screen(part('gpu')),
  input: ({ part }) => virtioInput(part('keyboard'), part('tablet')),
  plan(hardware, boot, seed) {
    if (boot.rom) throw new InputError('The virt board has no ROM socket.');
    if (!boot.kernel) throw new InputError('The virt board has no firmware, so it needs a kernel.');
    const kernel = readElf(boot.kernel);
    return planWithBootinfo({ kernel, hardware, boot, seed, machineType: MACHINE_TYPE, boardRecords: BOARD_RECORDS });
  },
  // Only a delay loop comes near it.
  mostInstructionsPerSecond: 8e9,
};
