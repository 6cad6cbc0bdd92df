import { Arena } from './arena';
import { PAGE_BYTES } from './layout';
import { Ram } from './ram';

export type MemoryKind = 'ram' | 'rom' | 'video';

/** Whole pages of the physical address space, which the processor reaches without the bus. */
export interface MemoryPlan {
  readonly kind: MemoryKind;
  readonly at: number;
  readonly size: number;
  /** What a ROM holds. It repeats at the next power of two. */
  readonly image?: Uint8Array;
}

/** A board's memories, by name. */
export interface MemoryPlans {
  readonly ram: MemoryPlan & { readonly kind: 'ram' };
  readonly [name: string]: MemoryPlan;
}

/** What the processor may do to a memory directly. Any other access goes to the bus. */
export enum Direct {
  /** As a debugger does. */
  Look = 1,
  Read = 2,
  Write = 4,
  /** Keep its code, decoded or compiled. */
  Run = 8,
}

/** What `offsetOf` gives for an address that the bus must answer. */
export const ON_THE_BUS = -1;

const USUALLY_DIRECT: Readonly<Record<MemoryKind, number>> = {
  ram: Direct.Look | Direct.Read | Direct.Write | Direct.Run,
  rom: Direct.Look | Direct.Read | Direct.Run,
  video: Direct.Look | Direct.Read | Direct.Write,
};

export interface MemoryRegion extends MemoryPlan {
  readonly name: string;
  /** In the arena. */
  readonly offset: number;
  /** From address 0. */
  readonly contents: Ram;
  /** Bits of `Direct`. Only `MemoryMap.divert` changes them. */
  direct: number;
}

/** Leads from physical addresses to offsets in the arena, where the main RAM comes first. */
export class MemoryMap {
  readonly arena: Arena;
  /** The whole arena, by offset. */
  readonly packed: Ram;
  readonly regions: readonly MemoryRegion[];
  /** Told when other accesses to a region have become direct. */
  onDivert: (region: MemoryRegion) => void = () => {};

  /** Signed, which keeps the commonest case in 32-bit integers. */
  private readonly ramAt: number;
  private readonly ramSize: number;

  constructor({ ram, ...others }: MemoryPlans) {
    const plans = Object.entries({ ram, ...others });
    checkPlans(plans);
    this.arena = new Arena(plans.reduce((sum, [, { size }]) => sum + size, 0));
    this.packed = new Ram(this.arena, 0, this.arena.size);
    let end = 0;
    this.regions = plans.map(([name, { kind, at, size, image }]) => {
      const offset = (end += size) - size;
      const contents = new Ram(this.arena, offset, size);
      return { name, kind, at, size, image, offset, contents, direct: USUALLY_DIRECT[kind] };
    });
    this.ramAt = ram.at | 0;
    this.ramSize = ram.size;
  }

  /** Nothing but RAM, from address 0. */
  static ofRam(size: number): MemoryMap {
    return new MemoryMap({ ram: { kind: 'ram', at: 0, size } });
  }

  get main(): MemoryRegion {
    return this.regions[0];
  }

  region(name: string): MemoryRegion {
    const region = this.regions.find((each) => each.name === name);
    if (!region) throw new Error(`The board has no memory named ${name}`);
    return region;
  }

  /** Here and in `offsetOf`, a physical address may be signed or unsigned. */
  regionAt(physical: number): MemoryRegion | undefined {
    for (const region of this.regions) if ((physical - region.at) >>> 0 < region.size) return region;
    return undefined;
  }

  /** Where some bytes lie in the arena, or `ON_THE_BUS`. */
  offsetOf(physical: number, use: Direct, bytes: number = 1): number {
    const inRam = (physical - this.ramAt) | 0;
    return inRam >= 0 && inRam <= this.ramSize - bytes ? inRam : this.offsetBeyondRam(physical, use, bytes);
  }

  /** Signed. */
  physicalOf(offset: number): number {
    if (offset < this.ramSize) return (this.ramAt + offset) | 0;
    let index = this.regions.length - 1;
    while (offset < this.regions[index].offset) index--;
    const region = this.regions[index];
    return (region.at + offset - region.offset) | 0;
  }

  /**
   * Sends writes to video RAM, or all accesses, to the part that the bus has at the same address. Compiled code reads
   * what it modifies through the way to write, so reads are never diverted alone.
   */
  divert(region: MemoryRegion, accesses: 'none' | 'writes' | 'all'): void {
    if (region.kind !== 'video') throw new Error(`${region.name} is not video RAM`);
    const direct = Direct.Look | (accesses === 'all' ? 0 : Direct.Read) | (accesses === 'none' ? Direct.Write : 0);
    if (direct === region.direct) return;
    region.direct = direct;
    this.onDivert(region);
  }

  private offsetBeyondRam(physical: number, use: Direct, bytes: number): number {
    const region = this.regionAt(physical);
    if (region === undefined || (region.direct & use) === 0) return ON_THE_BUS;
    const within = (physical - region.at) | 0;
    return within <= region.size - bytes ? region.offset + within : ON_THE_BUS;
  }
}

function checkPlans(plans: readonly [string, MemoryPlan][]): void {
  for (const [name, { at, size }] of plans) {
    if (at < 0 || size <= 0 || at + size > 2 ** 32 || at % PAGE_BYTES !== 0 || size % PAGE_BYTES !== 0)
      throw new RangeError(`${name} is not whole pages of the address space`);
    const clash = plans.find(([other, plan]) => other !== name && plan.at < at + size && at < plan.at + plan.size);
    if (clash) throw new RangeError(`${name} overlaps ${clash[0]}`);
  }
}
