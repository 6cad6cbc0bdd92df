/**
 * A board for tests, with all that `virt` and the MVME147 leave untried. It is not in the registry. This line puts it
 * there: `export * as testbed from './testing';`
 */
import { planWithBootinfo } from '../../boot/bootinfo';
import { readElf } from '../../boot/elf';
import { defineBoard } from '../../bus/board';
import { bigEndian, readBig } from '../../devices/bits';
import { goldfishTty } from '../../devices/goldfish/tty';
import { am7990 } from '../../devices/lance/am7990';
import { powerControl } from '../../devices/power-control';
import { UNPLUGGED_NETWORK, UNPLUGGED_SERIAL } from '../../devices/unplugged';
import { virtioEntropy } from '../../devices/virtio/entropy';
import { KIB, MIB } from '../../memory/sizes';
import type { BoardDescription, BoardDesign } from '../board';
import { consoleCard, GreyScreen, mouseOn } from './console-card';
import { memoriesOf, SCREEN, VIDEO } from './memories';

export const AT = { TTY: 0x69_0000, CONTROL: 0x6a_0000, VIRTIO: 0x6b_0000, LANCE: 0x75_4000 };
export const COUNTER = 0xffff_fffc;
export const PAINTED_BYTES = 0x4000;

/** With the screen's address in A0, it counts in the last long of RAM, and paints each count. */
const FIRMWARE = Uint8Array.from(
  [
    [0, 0, 0, 8],
    [0x52b8, COUNTER & 0xffff], // ADDQ.L #1,COUNTER
    [0x2038, COUNTER & 0xffff], // MOVE.L COUNTER,D0
    [0x3200], // MOVE.W D0,D1
    [0x0241, PAINTED_BYTES - 1], // ANDI.W #PAINTED_BYTES-1,D1
    [0x5230, 0x1000], // ADDQ.B #1,(A0,D1.W)
    [0x60ec], // BRA to the start
  ].flatMap((words) => words.flatMap((word) => bigEndian(2, word))),
);
const A0 = 8;

export const description: BoardDescription = {
  title: 'Test board',
  icon: 'circuit-board',
  processors: ['68030', '68040'],
  memory: { least: MIB, usual: 4 * MIB, most: 48 * MIB, step: 256 * KIB },
  drives: 0,
  serialPorts: 1,
  display: { least: SCREEN, usual: SCREEN, most: SCREEN, pointer: 'relative' },
  share: false,
  agent: false,
  firmware: true,
  nvram: false,
  mac: '08:00:09:00:00:01',
  linux: { console: 'console=ttyGF0', disk: '' },
};

export const design: BoardDesign = {
  memories: ({ memory }, { rom = FIRMWARE }) => memoriesOf(memory, rom),
  parts: ({ backends, memory }) =>
    defineBoard({
      card: {
        chip: consoleCard,
        at: VIDEO,
        links: { pixels: memory('video') },
        masksWrites: 'memory.video.writes',
        masksReads: 'memory.video.all',
      },
      console: {
        chip: goldfishTty,
        at: AT.TTY,
        irq: 'cpu.level.5',
        links: { wire: backends.serial[0] ?? UNPLUGGED_SERIAL },
      },
      control: { chip: powerControl, at: AT.CONTROL, reset: 'power.reset', halt: 'power.off', panic: 'power.panic' },
      entropy: { chip: virtioEntropy, at: AT.VIRTIO, irq: 'cpu.level.5', coherent: true },
      lance: {
        chip: am7990,
        at: AT.LANCE,
        irq: 'cpu.level.5',
        dma: memory('cardBuffer'),
        links: { wire: backends.network ?? UNPLUGGED_NETWORK },
      },
    }),
  display: ({ memory }) => new GreyScreen(memory('video')),
  input: ({ part }) => mouseOn(part('card')),
  plan(hardware, boot, seed) {
    const { kernel, rom = FIRMWARE } = boot;
    if (!kernel)
      return { segments: [], stackPointer: readBig(rom, 0, 4), pc: readBig(rom, 4, 4), registers: { [A0]: VIDEO } };
    const ramAt = memoriesOf(hardware.memory).ram.at;
    return planWithBootinfo({ kernel: readElf(kernel), hardware, boot, seed, ramAt, machineType: 0, boardRecords: [] });
  },
  ports: {
    ram: { bytes: 4, waitStates: 0, cachable: true },
    parts: { rom: { bytes: 2, waitStates: 3, cachable: true } },
    usual: { bytes: 2, waitStates: 5 },
    timeout: { bytes: 4, waitStates: 61 },
  },
  mostInstructionsPerSecond: 1e9,
};
