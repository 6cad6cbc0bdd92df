import type { BlockDevice, FileServer, HostClock, NetworkWire, SerialWire } from './backends';
import type { BoardName } from './boards';
import type { CpuName, FpuName, MmuName } from './cpu/chips';
import type { EngineName } from './cpu/processor';
import type { ModuleMaker } from './jit/order';
import type { StateRecord } from './state/stateful';

export type { BoardName };
export type DriveKind = 'disk' | 'cdrom';

export interface DisplaySize {
  readonly width: number;
  readonly height: number;
}

/** What is in the box. Plain JSON that names nothing on the host, so a snapshot can hold it. */
export interface Hardware {
  readonly board: BoardName;
  readonly cpu: CpuName;
  readonly mmu?: MmuName;
  readonly fpu: FpuName;
  /** The processor has its caches and counts its clocks. Such a machine runs on an interpreter of its own. */
  readonly timing?: 'accurate';
  /** In bytes, a multiple of 4 KiB. */
  readonly memory: number;
  /** In the order of `Backends.disks`, which is that of /dev/vda, /dev/vdb… or of SCSI IDs. */
  readonly drives: readonly DriveKind[];
  /** How many of `Backends.serial` are wired. The first is the console. */
  readonly serialPorts: number;
  /** A display, with its keyboard and pointer. */
  readonly display?: DisplaySize;
  /** The network card's address, as in `52:54:00:12:34:56`. */
  readonly mac?: string;
  /** Whether the shared folder's device is fitted. */
  readonly share: boolean;
}

/** What a reset loads. Nothing here is compressed. */
export interface BootImages {
  /** An m68k ELF file. Without one, a board that has firmware boots from its disks. */
  readonly kernel?: Uint8Array;
  readonly initrd?: Uint8Array;
  readonly commandLine?: string;
  /** A dump of the board's ROM, in place of our firmware. */
  readonly rom?: Uint8Array;
}

/** Keeps battery-backed memory between runs. */
export interface NvramStore {
  /** What `store` last took, if anything. */
  readonly contents: Uint8Array | undefined;
  /** Called between slices, after the guest has changed the memory. May keep the array. Never throws. */
  store(contents: Uint8Array): void;
}

/** The far ends of the hardware. A wire that is left out is an unplugged cable. */
export interface Backends {
  readonly disks: readonly BlockDevice[];
  readonly serial: readonly SerialWire[];
  /** The virtio-console port named `trente.agent`, if the board has it. */
  readonly agent?: SerialWire;
  readonly network?: NetworkWire;
  readonly share?: FileServer;
  readonly nvram?: NvramStore;
  /** Left out, the machine runs on the counted clock. */
  readonly clock?: HostClock;
  /** Left out, the guest waits for the compiler. */
  readonly makeModule?: ModuleMaker;
}

export interface MachineOptions {
  readonly hardware: Hardware;
  readonly boot: BootImages;
  readonly backends: Backends;
  readonly engine: EngineName;
  /** The processor's clock, in hertz. Left out, there is no limit. */
  readonly speed?: number;
}

/** Why a slice ended. The last three last until `reset` or `load`. */
export type SliceEnd =
  | { readonly kind: 'running' }
  /** Nothing to do for this long, which may be `Infinity`, unless input comes first. */
  | { readonly kind: 'idle'; readonly milliseconds: number }
  /** The console's wire is congested. Guest time stands still until a slice finds room. */
  | { readonly kind: 'stalled' }
  | { readonly kind: 'powered-off' }
  /** The guest asks for a reset. */
  | { readonly kind: 'reset' }
  /** A double bus fault, or a panic that the guest reported. */
  | { readonly kind: 'halted'; readonly message: string };

/** The state of every part but RAM, by the part's name. */
export type MachineState = Readonly<Record<string, StateRecord>>;

/** Totals since the machine was made. They are no part of its state. */
export interface Activity {
  instructions: number;
  diskBytesRead: number;
  diskBytesWritten: number;
  serialBytesIn: number;
  serialBytesOut: number;
  /** Guest time in which no work was done, since the host could not keep up a set speed. */
  lostNanoseconds: number;
}

export interface Rectangle extends DisplaySize {
  readonly x: number;
  readonly y: number;
}

export interface Cursor extends DisplaySize {
  /** RGBA, not premultiplied. */
  readonly pixels: Uint8Array;
  readonly hotX: number;
  readonly hotY: number;
  /** Where the guest last put the hot spot. */
  readonly x: number;
  readonly y: number;
}

export interface DisplayChanges {
  /** A few rectangles that cover every changed pixel: the whole screen after a reset, a load or a new size. */
  readonly rectangles: readonly Rectangle[];
  /** The cursor has a new picture or hot spot, or has come or gone. */
  readonly cursorChanged: boolean;
}

/** The screen. It is black while the guest shows nothing, and the guest may change its size. */
export interface Display extends DisplaySize {
  /** Not drawn into the pixels. */
  readonly cursor: Cursor | undefined;
  /** Opaque RGBA, row by row, in a new array: the whole screen unless told otherwise. */
  readPixels(rectangle?: Rectangle): Uint8Array;
  /** What has changed since the last call. */
  takeChanges(): DisplayChanges;
}

export type PointerButton = 'left' | 'right' | 'middle';

/** What a person does at the keyboard and pointer. A pointer ignores the other kind's motion. */
export type InputEvent =
  /** `code` is a Linux key code (`KEY_A` is 30), which names a physical position. */
  | { readonly kind: 'key'; readonly code: number; readonly down: boolean }
  /** For an absolute pointer: from 0 to 1, across and down the screen. */
  | { readonly kind: 'move'; readonly x: number; readonly y: number }
  /** For a relative pointer: a mouse's counts, across and down. */
  | { readonly kind: 'move-by'; readonly x: number; readonly y: number }
  | { readonly kind: 'button'; readonly button: PointerButton; readonly down: boolean }
  /** Whole notches; positive is away from the user. */
  | { readonly kind: 'wheel'; readonly notches: number }
  /** Lets go of every key and button. */
  | { readonly kind: 'release-all' };

/** A board's keyboard and pointer. */
export interface InputDevices {
  /** Whether the guest has lit that lamp. */
  readonly capsLock: boolean;
  /** Gives false, and does nothing, if too many events wait already. */
  send(event: InputEvent): boolean;
}
