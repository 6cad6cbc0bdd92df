export interface Words {
  readonly label?: string;
  readonly help?: string;
  /** Names a value. */
  readonly choice?: (value: string) => string | undefined;
  /** What a value that is left out means, if no table says. */
  readonly placeholder?: string;
  /** For a list: what one of its items is called. */
  readonly item?: string;
}

function named(names: Readonly<Record<string, string>>): Words['choice'] {
  return (value) => names[value];
}

function chip(names: Readonly<Record<string, string>> = {}): Words['choice'] {
  return (value) => names[value] ?? (/^68/.test(value) ? `Motorola ${value}` : undefined);
}

/**
 * Plain words for the keys of a machine file, by their path. The keys and their values come from the host's schema: one
 * that has no entry here is offered all the same, under its own name and description.
 */
export const WORDS: Readonly<Record<string, Words>> = {
  board: { label: 'Board', help: '' },
  cpu: { label: 'Processor', help: '', choice: chip() },
  mmu: { label: 'Memory management', help: 'Unix needs one.', choice: chip() },
  fpu: { label: 'Floating point', help: '', choice: chip({ 'on-chip': 'On the chip' }) },
  engine: {
    help: 'The interpreter is slower, and is the reference.',
    choice: named({ jit: 'Compiler (fast)', interpreter: 'Interpreter' }),
  },
  clock: {
    help: 'Counting instructions makes every run alike.',
    choice: named({ host: 'Follow this computer’s clock', counted: 'Count instructions' }),
  },
  timing: {
    help: 'Accurate timing models the caches, clocks and bus cycles of a 68020 or 68030, on the interpreter.',
    choice: named({ fast: 'Fast', accurate: 'Accurate (slow)' }),
  },
  speed: { help: 'A clock such as 25MHz holds the processor to that pace.' },
  'network.mode': {
    label: 'Network card',
    choice: named({ user: 'Share this computer’s connection', restricted: 'No internet', none: 'None' }),
  },
  'network.allowHostLoopback': {
    label: 'Local services',
    help: 'The guest may reach the services that listen only on this computer.',
  },
  'network.forwards': {
    label: 'Forwarded ports',
    help: 'A port of this computer that leads to a port of the guest.',
    item: 'port',
  },
  'network.forwards.protocol': { choice: (value) => value.toUpperCase() },
  'network.forwards.hostPort': { label: 'Port here' },
  'network.forwards.guestPort': { label: 'Guest’s port' },
  'serial.watchOnly': { label: 'Watch only' },
  'serial.bridges': {
    help: 'A bridge joins a serial port of the guest to something on this computer.',
    item: 'bridge',
  },
  'serial.bridges.kind': {
    label: 'Leads to',
    choice: named({ device: 'Serial device', pty: 'Pseudo-terminal', tcp: 'TCP', telnet: 'Telnet', file: 'Log file' }),
  },
  'serial.bridges.guestPort': { label: 'Guest’s port', placeholder: '0 (console)' },
  'serial.bridges.host': { placeholder: 'This computer' },
  'serial.bridges.flow': { label: 'Flow control', choice: named({ rtscts: 'RTS/CTS', xonxoff: 'XON/XOFF' }) },
  'serial.bridges.connect': { label: 'Connect out' },
  'serial.bridges.wait': { label: 'Wait for a client' },
};

/** `allowHostLoopback` reads as `Allow host loopback`. */
export function spellOut(name: string): string {
  const words = name.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}
