import { withBit } from '../devices/bits';
import type { Surroundings } from '../devices/chip';
import type { MemoryMap } from '../memory/memory-map';
import type { Size } from '../memory/ram';
import { BUS_ERROR, SPURIOUS, type SystemBus } from '../memory/system-bus';
import type { Scheduler } from '../time/scheduler';
import type { PartList, Placement, PowerSignal } from './board';
import { Part, type Pin } from './part';

/** What lies beyond the board's own pins. */
export interface BusListener {
  interruptLevel(level: number): void;
  power(signal: PowerSignal): void;
}

interface Region {
  readonly start: number;
  readonly end: number;
  readonly part: Part;
}

interface Interrupter {
  readonly part: Part;
  high: boolean;
}

/** The parts of a board, joined by their addresses and wires. Where no part answers, there is a bus error. */
export class Bus implements SystemBus {
  readonly parts: Part[] = [];
  /** In order of address. */
  private readonly regions: Region[] = [];
  /** The outputs that drive each of the processor's levels, as a wired OR, and a bit for each level that is high. */
  private readonly interrupters: Interrupter[][] = Array.from({ length: 8 }, () => []);
  private levels = 0;
  /** The memories' pins that are high. */
  private readonly diverted = new Set<string>();

  constructor(
    private readonly listener: BusListener,
    private readonly memories: MemoryMap,
  ) {}

  populate(list: PartList, surround: (name: string, placement: Placement) => Surroundings, scheduler: Scheduler): void {
    for (const [name, placement] of Object.entries(list)) {
      const { chip, at, span, links = {} } = placement;
      const part = new Part(name, chip, links, surround(name, placement), scheduler);
      this.parts.push(part);
      if (at !== undefined) this.map({ start: at, end: at + (span ?? part.span), part });
    }
    for (const part of this.parts) {
      for (const output of part.outputs) part.connect(output, this.pin(String(list[part.name][output]), part));
    }
  }

  part(name: string): Part | undefined {
    return this.parts.find((part) => part.name === name);
  }

  fittedPart(name: string): Part {
    const part = this.part(name);
    if (!part) throw new Error(`${name} is not on the board`);
    return part;
  }

  nameAt(address: number): string {
    return this.find(address, 1)?.part.name ?? this.memories.regionAt(address)?.name ?? 'nothing';
  }

  read(address: number, size: Size): number {
    const region = this.find(address, size);
    return region ? region.part.read(address - region.start, size) : BUS_ERROR;
  }

  write(address: number, size: Size, value: number): boolean {
    const region = this.find(address, size);
    region?.part.write(address - region.start, size, value);
    return region !== undefined;
  }

  /** As on a daisy chain, the first part of the board's list that asks for the level answers. */
  acknowledgeInterrupt(level: number): number {
    const chain = this.interrupters[level];
    return (chain.find(({ high }) => high) ?? chain.at(0))?.part.acknowledge(level) ?? SPURIOUS;
  }

  resetDevices(): void {
    for (const part of this.parts) part.reset();
    for (const part of this.parts) part.restart('afterReset');
  }

  poll(): void {
    for (const part of this.parts) part.poll();
  }

  get stalled(): boolean {
    return this.parts.some((part) => part.stalls);
  }

  private map(region: Region): void {
    const clash = this.regions.find(({ start, end }) => start < region.end && region.start < end);
    if (clash) throw new Error(`${region.part.name} overlaps ${clash.part.name}`);
    this.regions.push(region);
    this.regions.sort((a, b) => a.start - b.start);
  }

  private find(address: number, size: Size): Region | undefined {
    let low = 0;
    for (let high = this.regions.length; low < high;) {
      const middle = (low + high) >> 1;
      const region = this.regions[middle];
      if (address < region.start) high = middle;
      else if (address + size > region.end) low = middle + 1;
      else return region;
    }
    return undefined;
  }

  private pin(path: string, driver: Part): Pin {
    const [owner, name, line] = path.split('.');
    if (owner === 'cpu') return this.levelPin(Number(line), driver);
    if (owner === 'power') return (high) => (high ? this.listener.power(name as PowerSignal) : undefined);
    if (owner === 'memory') return this.divertingPin(name, line);
    return this.fittedPart(owner).input(name, Number(line));
  }

  private divertingPin(name: string, accesses: string): Pin {
    const region = this.memories.region(name);
    return (high) => {
      if (high) this.diverted.add(`${name}.${accesses}`);
      else this.diverted.delete(`${name}.${accesses}`);
      const widest = (['all', 'writes'] as const).find((each) => this.diverted.has(`${name}.${each}`));
      this.memories.divert(region, widest ?? 'none');
    };
  }

  private levelPin(level: number, driver: Part): Pin {
    const chain = this.interrupters[level];
    const interrupter = { part: driver, high: false };
    chain.push(interrupter);
    return (high) => {
      interrupter.high = high;
      this.levels = withBit(
        this.levels,
        level,
        chain.some((each) => each.high),
      );
      this.listener.interruptLevel(Math.max(0, 31 - Math.clz32(this.levels)));
    };
  }
}
