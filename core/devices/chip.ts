import type { Activity } from '../machine-types';
import type { Ram, Size } from '../memory/ram';
import type { Fields, StateOf } from '../state/fields';
import type { Time } from '../time/scheduler';

/** RAM, as DMA reaches it. */
export type DeviceRam = Pick<
  Ram,
  | 'contains'
  | 'bytesFrom'
  | 'read'
  | 'write'
  | 'readLittle'
  | 'writeLittle'
  | 'readInto'
  | 'readBytes'
  | 'writeBytes'
  | 'reversedView'
>;

/** What every chip can reach, whichever board it is on. */
export interface Surroundings {
  readonly ram: DeviceRam;
  readonly time: Time;
  readonly system: {
    readonly activity: Activity;
    fillRandom(bytes: Uint8Array): void;
    /** Owns up to work on so many bytes, so that the slice can end in time. The guest cannot tell. */
    spend(bytes: number): void;
    /** Has the machine look at `stalls` before the next instruction. */
    endRun(): void;
  };
}

/** A chip as its own functions see it: its declared state, its links to the outside, and its surroundings. */
export type Chip<F extends Fields, Links = unknown> = StateOf<F> & Readonly<Links> & Surroundings;

/** Stands for the type of the backends and settings that a board must give a chip. */
export interface LinkTypes<Links> {
  readonly types?: Links;
}

export function links<Links>(): LinkTypes<Links> {
  return {};
}

/** With no `read` it reads as 0, and with no `write` it ignores writes. */
export interface Register<Self> {
  readonly offset: number;
  /** The chip's `width`, unless given. */
  readonly size?: Size;
  read?(chip: Self): number;
  write?(chip: Self, value: number): void;
}

/** A range of a chip that takes accesses of any size, as memory does. `offset` counts from its start. */
export interface Window<Self> {
  readonly offset: number;
  readonly length: number;
  read(chip: Self, offset: number, size: Size): number;
  write?(chip: Self, offset: number, size: Size, value: number): void;
}

/** Numbered input pins. A pin may be driven to the level that it has already. */
export interface Input<Self> {
  readonly lines: number;
  drive(chip: Self, line: number, high: boolean): void;
}

export interface ChipTimer<Self> {
  /** A guest time, or `NEVER`. Asked again after all that may have changed the chip. */
  due(chip: Self): number;
  fire(chip: Self): void;
  /** `due` is a value of `time.work`, and comes at once if the processor is idle. */
  readonly byWork?: boolean;
}

/** The calls that a part may want as the machine goes through its life. */
export interface Hooks<Self> {
  /** Looks at the wires. With nothing new on them, it must change nothing. */
  poll?(chip: Self): void;
  /** True while the machine must wait for the chip's wire. */
  stalls?(chip: Self): boolean;
  afterReset?(chip: Self): void;
  /** Tells backends of what the slice has changed. It must change nothing itself. */
  afterSlice?(chip: Self): void;
  /** Gathers into the declared state what a backend holds. */
  beforeSave?(chip: Self): void;
  /** Tells backends of the new state. */
  afterLoad?(chip: Self): void;
}

export interface Behaviour<Self, In extends string = string, Out extends string = string> extends Hooks<Self> {
  /** How many bytes of address space it answers in. */
  readonly span: number;
  /** The size of its registers: 4 unless given. */
  readonly width?: Size;
  readonly littleEndian?: boolean;
  readonly registers?: Readonly<Record<string, Register<Self>>>;
  readonly window?: Window<Self>;
  readonly inputs?: Readonly<Record<In, Input<Self>>>;
  readonly outputs?: Readonly<Record<Out, (chip: Self) => boolean>>;
  readonly timers?: Readonly<Record<string, ChipTimer<Self>>>;
  /** For a chip that drives the processor's interrupt pins: a vector, `AUTOVECTOR` or `SPURIOUS`. */
  acknowledge?(chip: Self, level: number): number;
}

export interface ChipDefinition<F extends Fields, Links, In extends string, Out extends string> extends Behaviour<
  Chip<F, Links>,
  In,
  Out
> {
  /** All that can change. Reset, save, load, hash and the inspector derive from it. */
  readonly state: F;
  readonly links?: LinkTypes<Links>;
}

/** A definition as boards handle it: only the types that wiring needs are left. */
export interface ChipType<Links = unknown, In extends string = string, Out extends string = string> {
  readonly state: Fields;
  readonly behaviour: Behaviour<never>;
  readonly types?: { readonly links: Links; readonly inputs: In; readonly outputs: Out };
}

export function defineChip<F extends Fields, Links = unknown, In extends string = never, Out extends string = never>(
  definition: ChipDefinition<F, Links, In, Out>,
): ChipType<Links, NoInfer<In>, NoInfer<Out>> {
  return { state: definition.state, behaviour: definition };
}
