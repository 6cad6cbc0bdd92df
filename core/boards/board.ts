import type { BootPlan } from '../boot/plan';
import type { PartList } from '../bus/board';
import type { Part } from '../bus/part';
import type { CpuName } from '../cpu/chips';
import type { Backends, BootImages, Display, DisplaySize, Hardware, InputDevices } from '../machine-types';
import type { MemoryPlans } from '../memory/memory-map';
import type { Ram } from '../memory/ram';
import type { BoardPorts } from '../timing/ports';

export interface Range<Value> {
  readonly least: Value;
  readonly usual: Value;
  readonly most: Value;
}

/** What a board is, and what it can be fitted with. Plain data, from which the schema, the help and the editor are made. */
export interface BoardDescription {
  readonly title: string;
  /** For a machine with no display. */
  readonly icon: 'terminal' | 'circuit-board';
  readonly processors: readonly CpuName[];
  /** In bytes, and a multiple of `step`. */
  readonly memory: Range<number> & { readonly step: number };
  readonly drives: number;
  readonly serialPorts: number;
  /** It comes with a keyboard and a pointer. */
  readonly display?: Range<DisplaySize> & { readonly pointer: 'absolute' | 'relative' };
  readonly share: boolean;
  /** It has the port of the built-in Linux's agent. */
  readonly agent: boolean;
  /** It has a ROM, and can boot with no kernel given. */
  readonly firmware: boolean;
  /** It has battery-backed memory. */
  readonly nvram: boolean;
  /** A network address that suits it. */
  readonly mac: string;
  /** The words of Linux's command line that choose the console, and the first drive as the root. */
  readonly linux: { readonly console: string; readonly disk: string };
}

export interface Fittings {
  readonly hardware: Hardware;
  readonly boot: BootImages;
  readonly backends: Backends;
  /** For a link between two chips, once the board is built. */
  part(name: string): Part;
  /** One of the board's memories, from address 0. */
  memory(name: string): Ram;
}

/** How a board is built: its memories and parts, and how it starts. `plan` throws an `InputError` for what the board cannot take. */
export interface BoardDesign {
  memories(hardware: Hardware, boot: BootImages): MemoryPlans;
  parts(fittings: Fittings): PartList;
  /** Both are asked once the parts are fitted, if the hardware has a display. */
  display?(fittings: Fittings): Display;
  input?(fittings: Fittings): InputDevices;
  plan(hardware: Hardware, boot: BootImages, seed: Uint8Array): BootPlan;
  /** For accurate timing. */
  readonly ports: BoardPorts;
  /** On the host's clock. It is the pace of the delay loops that guests time. */
  readonly mostInstructionsPerSecond: number;
}

export interface Board {
  readonly description: BoardDescription;
  readonly design: BoardDesign;
}
