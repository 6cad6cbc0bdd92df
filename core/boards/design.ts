import type { BootPlan } from '../boot/plan';
import type { PartList } from '../bus/board';
import type { Part } from '../bus/part';
import type { Backends, BootImages, Display, Hardware, InputDevices } from '../machine-types';
import type { MemoryPlans } from '../memory/memory-map';
import type { Ram } from '../memory/ram';
import type { BoardPorts } from '../timing/ports';

export interface Fittings {
  readonly hardware: Hardware;
  readonly boot: BootImages;
  readonly backends: Backends;
  /** For a link between two chips, once the board is built. */
  part(name: string): Part;
  /** One of the board's memories, from address 0. */
  memory(name: string): Ram;
}

/** A board: its memories and parts, and how it starts. `plan` throws an `InputError` for what the board cannot take. */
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
