import type { ChipType, DeviceRam } from '../devices/chip';

export type PowerSignal = 'off' | 'reset' | 'panic' | 'failure';

/**
 * The pins that belong to no chip: the processor's interrupt levels, the power supply, and those of video RAM. While one
 * of the last is high, such accesses go to the part that stands at the memory's address.
 */
export type BoardPin =
  `cpu.level.${1 | 2 | 3 | 4 | 5 | 6 | 7}` | `power.${PowerSignal}` | `memory.${string}.${'writes' | 'all'}`;

/** A chip, its address, its links, and under the name of each output the pin that it drives. */
export interface Placement {
  readonly chip: ChipType;
  /** Left out for a part with no registers. */
  readonly at?: number;
  /** In place of the chip's own, where the board decodes more or fewer addresses. */
  readonly span?: number;
  readonly links?: object;
  /** All that its DMA reaches, away from the processor's bus. Left out, the main RAM at its physical addresses. */
  readonly dma?: DeviceRam;
  /** Its DMA keeps the processor's data cache up to date. */
  readonly coherent?: boolean;
  readonly [output: string]: unknown;
}

export type PartList = Readonly<Record<string, Placement>>;

type TypesOf<P extends Placement> = NonNullable<P['chip']['types']>;

type PinOf<Parts extends PartList> =
  | BoardPin
  | { [Name in keyof Parts & string]: `${Name}.${TypesOf<Parts[Name]>['inputs']}.${number}` }[keyof Parts & string];

type Wired<Parts extends PartList> = {
  readonly [Name in keyof Parts]: { readonly [Output in TypesOf<Parts[Name]>['outputs']]: PinOf<Parts> } & Linked<
    TypesOf<Parts[Name]>['links']
  >;
};

type Linked<Links> = unknown extends Links ? unknown : { readonly links: Links };

/** A misspelt part or pin, a loose output and a missing link are type errors. */
export function defineBoard<const Parts extends PartList>(parts: Parts & NoInfer<Wired<Parts>>): PartList {
  return parts;
}
