import { existsSync } from 'node:fs';
import { type BridgeSpec, bridgeSchema, GUEST_PORTS } from '../machine-file/bridge-schema';

/** The values of `--serial`, in Trente's words and in QEMU's. */

export type SerialChoice =
  | { readonly kind: 'none' }
  | { readonly kind: 'stdio'; readonly guestPort: number }
  /** `keepTrying`: the machine starts even if the bridge cannot be opened yet. */
  | { readonly kind: 'bridge'; readonly spec: BridgeSpec; readonly keepTrying: boolean };

const FORMS = 'stdio, none, file:PATH, tcp:PORT, telnet:PORT, pty[:LINK] or a device such as /dev/ttyUSB0 or COM3';
const SWITCH_VALUES = new Map([
  ...['', 'on', 'yes', 'true'].map((word) => [word, true] as const),
  ...['off', 'no', 'false'].map((word) => [word, false] as const),
]);
const PARITIES: Partial<Record<string, string>> = { n: 'none', e: 'even', o: 'odd' };
const EVERY_ADDRESS = ['0.0.0.0', '::'];

/** The words after the commas. Each is taken by the kind of bridge that knows it; any left over is a mistake. */
class Options {
  private readonly values = new Map<string, string>();
  private readonly known: string[] = [];

  constructor(words: readonly string[]) {
    for (const word of words) {
      const [name, ...value] = word.trim().toLowerCase().split('=');
      if (this.values.has(name)) throw new Error(`${name} is given twice`);
      this.values.set(name, value.join('='));
    }
  }

  text(name: string): string | undefined {
    const value = this.values.get(name);
    this.known.push(name);
    this.values.delete(name);
    return value;
  }

  number(name: string): number | undefined {
    const value = this.text(name);
    return value === undefined ? undefined : toNumber(value);
  }

  /** Takes `name`, `name=on`, `name=off` and QEMU's older `noname`. */
  isOn(name: string): boolean | undefined {
    const value = this.text(name);
    if (value === undefined) return this.values.delete(`no${name}`) ? false : undefined;
    if (!SWITCH_VALUES.has(value)) throw new Error(`${name} must be on or off, not "${value}"`);
    return SWITCH_VALUES.get(value);
  }

  /** Takes a bare word of this shape. */
  matching(shape: RegExp): string | undefined {
    const word = [...this.values].find(([name, value]) => value === '' && shape.test(name))?.[0];
    if (word !== undefined) this.values.delete(word);
    return word;
  }

  finish(): void {
    const [name] = this.values.keys();
    if (name !== undefined)
      throw new Error(`"${name}" is not an option here: the options are ${this.known.join(', ')}`);
  }
}

function toNumber(digits: string): number {
  return /^\d+$/.test(digits) ? Number(digits) : NaN;
}

function device(path: string, options: Options): object {
  const bareBaud = options.matching(/^\d+$/);
  const frame = options.matching(/^\d[neo]\d$/);
  return {
    kind: 'device',
    path,
    baud: options.number('baud') ?? (bareBaud && Number(bareBaud)),
    dataBits: options.number('data') ?? (frame && Number(frame[0])),
    parity: options.text('parity') ?? (frame && PARITIES[frame[1]]),
    stopBits: options.number('stop') ?? (frame && Number(frame[2])),
    flow: options.text('flow'),
    local: options.isOn('local'),
  };
}

/** A port alone listens. With a host, even an empty one, it is QEMU's form: it connects, or as a `server` it waits. */
function network(scheme: string, address: string, options: Options): object {
  const match = /^(?:(?:\[([^\]]*)\]|([^:]*)):)?([^:]+)$/.exec(address);
  if (!match) throw new Error(`the address must be PORT or HOST:PORT, as in ${scheme}:4444`);
  const host: string | undefined = match[1] ?? match[2];
  const server = options.isOn('server');
  const listens = server ?? (host === undefined || EVERY_ADDRESS.includes(host));
  const wait = options.isOn('wait') ?? (server && host !== undefined);
  const kind = options.isOn('telnet') ? 'telnet' : scheme;
  for (const ignored of ['nodelay', 'ipv4']) options.isOn(ignored);
  return { kind, host: host || undefined, port: toNumber(match[3]), connect: !listens, wait: listens && wait };
}

function isDevice(word: string): boolean {
  return /^(COM\d+$|[^:]*[/\\])/i.test(word) || (word !== '' && existsSync(word));
}

function bridge(target: string, options: Options): object {
  const [scheme, ...rest] = target.split(':');
  const place = rest.join(':');
  if (scheme === 'file') return { kind: 'file', path: place, append: options.isOn('append') };
  const watchOnly = options.isOn('watch');
  if (scheme === 'tcp' || scheme === 'telnet') return { ...network(scheme, place, options), watchOnly };
  if (scheme === 'pty') {
    return { kind: 'pty', link: rest.length > 0 ? place : undefined, wait: options.isOn('wait'), watchOnly };
  }
  if (isDevice(target)) return { ...device(target, options), watchOnly };
  throw new Error(`use ${FORMS}`);
}

/** Two commas stand for one, as in QEMU. */
function splitAtCommas(text: string): string[] {
  return text
    .replaceAll(',,', '\0')
    .split(',')
    .map((word) => word.replaceAll('\0', ','));
}

/** Throws a phrase that says what is wrong. */
export function parseSerialChoice(text: string): SerialChoice {
  const [target, ...words] = splitAtCommas(text.replace(/^mon:/, ''));
  if (words.length === 0 && (target === 'none' || target === 'null')) return { kind: 'none' };
  const options = new Options(words);
  const guestPort = options.number('guest');
  if (target === 'stdio') {
    options.finish();
    if (guestPort === undefined || guestPort < GUEST_PORTS) return { kind: 'stdio', guestPort: guestPort ?? 0 };
    throw new Error(`the guest port must be a whole number from 0 to ${GUEST_PORTS - 1}`);
  }
  const fields = Object.entries<unknown>({ ...bridge(target, options), guestPort });
  const patience = [options.text('reconnect'), options.text('reconnect-ms')];
  options.finish();
  const checked = bridgeSchema.safeParse(
    Object.fromEntries(fields.filter(([, value]) => value !== undefined && value !== false)),
  );
  if (!checked.success) throw new Error(checked.error.issues[0].message);
  const keepTrying = patience.some((value) => value !== undefined && value !== '0' && value !== 'off');
  return { kind: 'bridge', spec: checked.data, keepTrying };
}
