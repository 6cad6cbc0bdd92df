/** These mean what the same keys mean in a machine file. Paths are taken from the working folder. */
export interface MachineOptions {
  board?: 'virt' | 'mvme147';
  cpu?: '68020' | '68030' | '68040' | '68060';
  mmu?: '68851' | 'none';
  fpu?: '68881' | '68882' | 'on-chip' | 'none';
  /** A size such as `'64M'`. A number counts mebibytes. */
  memory?: string | number;
  /**
   * An m68k ELF file. Without a kernel, a ROM, or a disk for the board's firmware to boot, the built-in Linux boots from
   * its initrd and keeps no file.
   */
  kernel?: string;
  /** Boots the built-in Linux even where the firmware could boot a disk. */
  builtInLinux?: 'initrd';
  initrd?: string;
  /** The kernel's command line. For the built-in Linux, words to add to its own. */
  append?: string;
  rom?: string;
  /** Raw images, which the guest writes to. */
  disks?: { path: string; readOnly?: boolean }[];
  display?: { width: number; height: number } | false;
  /** The built-in Linux mounts it at `/mnt/host`. */
  share?: { path: string; readOnly?: boolean };
  network?: {
    mode?: 'user' | 'restricted' | 'none';
    allowHostLoopback?: boolean;
    forwards?: { protocol?: 'tcp' | 'udp'; hostPort: number; guestPort: number }[];
  };
  engine?: 'jit' | 'interpreter';
  clock?: 'host' | 'counted';
  timing?: 'fast' | 'accurate';
  /** A clock such as `'25MHz'`, or `'unlimited'`. */
  speed?: string;
}

/** A snapshot brings its own hardware and disks, and reaches nothing of the host's but what is given here. */
export type RestoreOptions = Pick<MachineOptions, 'share' | 'network' | 'engine' | 'clock' | 'speed'>;

export interface WaitOptions {
  /** In milliseconds: a minute if left out, and `Infinity` for none. */
  timeout?: number;
}

export interface MachineEnd {
  /** `halted` is a double bus fault, and `crashed` a fault in Trente itself. */
  readonly reason: 'powered-off' | 'stopped' | 'halted' | 'crashed';
  readonly message?: string;
}

/** A machine in a worker thread of its own. It keeps the process alive until it ends. */
export interface Machine {
  /** Resolves once the machine has ended and its files are closed. It never rejects. */
  readonly ended: Promise<MachineEnd>;
  /** Lets the guest run. */
  run(): Promise<void>;
  /** Types on the first serial port. It resolves when there is room for more. */
  send(input: string | Uint8Array): Promise<void>;
  /**
   * Gives the console's text from the end of the last match to the end of this one. Line ends read as `\n`.
   * Rejects, quoting the latest text, if the time runs out or the machine ends first.
   */
  waitFor(pattern: string | RegExp, options?: WaitOptions): Promise<string>;
  /** Gives the listener the console's bytes as they come. Returns a function that removes it. */
  onConsole(listener: (bytes: Uint8Array) => void): () => void;
  /** Writes the whole machine, disks included, to a self-contained snapshot file. */
  save(file: string): Promise<void>;
  /** Pulls the plug. To keep a disk clean, have the guest power off and await `ended` instead. */
  stop(): Promise<void>;
}
