import type { BridgeSpec } from '../../host/machine-file/bridge-schema';
import type { Choice, Scalar } from '../editor/fields';

export type Kind = BridgeSpec['kind'];

/** What the user has filled in. The main process checks it. */
export interface Form {
  kind: Kind;
  guestPort?: number;
  watchOnly?: boolean;
  path?: string;
  /** A rate that is typed comes as text. */
  baud?: number | string;
  dataBits?: number;
  parity?: string;
  stopBits?: number;
  flow?: string;
  local?: boolean;
  link?: string;
  host?: string;
  port?: number;
  connect?: boolean;
  append?: boolean;
}

const USUAL_TCP_PORT = 4444;

function choices(...pairs: [value: Scalar, label?: string][]): Choice[] {
  return pairs.map(([value, label = String(value)]) => ({ value, label }));
}

export function guestPortName(port: number): string {
  return port === 0 ? 'Port 0, the console' : `Port ${port}`;
}

export const KINDS = choices(
  ['device', 'Serial device'],
  ['pty', 'Pseudo-terminal'],
  ['telnet', 'Telnet'],
  ['tcp', 'Raw TCP'],
  ['file', 'Log file'],
);

export const BAUD_RATES = [300, 1200, 2400, 4800, 9600, 19_200, 38_400, 57_600, 115_200, 230_400];

export const LINE_SETTINGS = [
  { key: 'dataBits', label: 'Data bits', usual: 'Guest’s, or 8', choices: choices([8], [7], [6], [5]) },
  {
    key: 'parity',
    label: 'Parity',
    usual: 'Guest’s, or none',
    choices: choices(['none', 'None'], ['even', 'Even'], ['odd', 'Odd']),
  },
  { key: 'stopBits', label: 'Stop bits', usual: 'Guest’s, or 1', choices: choices([1], [2]) },
  {
    key: 'flow',
    label: 'Flow control',
    usual: 'None',
    choices: choices(['none', 'None'], ['rtscts', 'RTS/CTS'], ['xonxoff', 'XON/XOFF']),
  },
] as const;

export function isNetwork(kind: Kind): boolean {
  return kind === 'tcp' || kind === 'telnet';
}

export function blankForm(kind: Kind): Form {
  // The window opens a log anew at every launch, which should not empty it unasked.
  if (kind === 'file') return { kind, append: true };
  return { kind, port: isNetwork(kind) ? USUAL_TCP_PORT : undefined };
}

/** Leaves out what is empty or usual, so that the machine file stays short. */
export function specOf({ baud, guestPort, path = '', ...form }: Form): object {
  const values = { ...form, guestPort: guestPort || undefined, baud: baud && (Number(baud) || baud) };
  const stated = Object.entries(values).filter(([, value]) => (value ?? '') !== '' && value !== false);
  return { ...Object.fromEntries(stated), ...((form.kind === 'device' || form.kind === 'file') && { path }) };
}

export function isExposed({ host, connect }: Form): boolean {
  return !connect && !/^(|localhost|::1|127\.[\d.]*)$/i.test(host ?? '');
}
