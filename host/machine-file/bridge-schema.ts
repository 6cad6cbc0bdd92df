import { z } from 'zod';

export const LOOPBACK = '127.0.0.1';
export const DEFAULT_BAUD = 9600;
export const GUEST_PORTS = 4;
export const MOST_BRIDGES = 32;
const LOWEST_BAUD = 50;
const HIGHEST_BAUD = 12_000_000;
const HIGHEST_TCP_PORT = 65535;

function wholeNumber(lowest: number, highest: number, what: string): z.ZodInt {
  const error = `${what} must be a whole number from ${lowest} to ${highest}`;
  return z.int({ error }).min(lowest, { error }).max(highest, { error });
}

const path = z
  .string()
  .min(1, { error: 'the path is empty' })
  .refine((text) => !text.includes('\0'), { error: 'the path holds a NUL character' });

const guestPort = wholeNumber(0, GUEST_PORTS - 1, 'the guest port')
  .optional()
  .describe('The serial port of the guest. 0, the default, is the console.');

const watchOnly = z.boolean().optional().describe('Send the guest nothing, and never hold it back.');

const wait = z.boolean().optional().describe('Make "trente run" wait for a client before it starts the machine.');

const device = z.strictObject({
  kind: z.literal('device'),
  guestPort,
  watchOnly,
  path: path.describe('The serial device of the host, such as /dev/ttyUSB0 or COM3.'),
  baud: wholeNumber(LOWEST_BAUD, HIGHEST_BAUD, 'the baud rate')
    .optional()
    .describe(`If left out, what the guest sets, or else ${DEFAULT_BAUD}.`),
  dataBits: z.literal([5, 6, 7, 8], { error: 'the data bits must be 5, 6, 7 or 8' }).optional(),
  parity: z.enum(['none', 'even', 'odd'], { error: 'the parity must be none, even or odd' }).optional(),
  stopBits: z.literal([1, 2], { error: 'the stop bits must be 1 or 2' }).optional(),
  flow: z.enum(['none', 'rtscts', 'xonxoff'], { error: 'the flow control must be none, rtscts or xonxoff' }).optional(),
  local: z.boolean().optional().describe('Show the guest DCD, CTS and DSR high, as a three-wire cable needs.'),
});

const pty = z.strictObject({
  kind: z.literal('pty'),
  guestPort,
  watchOnly,
  link: path.optional().describe('Where to put a symbolic link to the pseudo-terminal.'),
  wait,
});

const network = z.strictObject({
  kind: z.enum(['tcp', 'telnet']),
  guestPort,
  watchOnly,
  host: z.string().min(1, { error: 'the host is empty' }).optional().describe(`If left out, ${LOOPBACK}.`),
  port: wholeNumber(0, HIGHEST_TCP_PORT, 'the TCP port').describe('A listener on port 0 takes any free port.'),
  connect: z.boolean().optional().describe('Connect to the address, instead of listening on it.'),
  wait,
});

const file = z.strictObject({
  kind: z.literal('file'),
  guestPort,
  path: path.describe('The log file.'),
  append: z.boolean().optional().describe('Keep what the file holds already.'),
});

export const bridgeSchema = z.discriminatedUnion(
  'kind',
  [
    device,
    pty,
    network.refine(({ connect, port }) => !connect || port !== 0, {
      error: 'a connection needs a TCP port other than 0',
      path: ['port'],
    }),
    file,
  ],
  { error: 'the kind of a bridge must be device, pty, tcp, telnet or file' },
);

/** The `serial` key of a machine file. */
export const serialSchema = z.strictObject({
  bridges: z
    .array(bridgeSchema)
    .max(MOST_BRIDGES, { error: `a machine can have at most ${MOST_BRIDGES} bridges` })
    .optional()
    .describe('Where the serial ports of the guest lead.'),
  watchOnly: z.boolean().optional().describe('The console in the window shows the traffic, but sends nothing.'),
});

export type DeviceSpec = z.infer<typeof device>;
export type PtySpec = z.infer<typeof pty>;
export type NetworkSpec = z.infer<typeof network>;
export type FileSpec = z.infer<typeof file>;
export type BridgeSpec = z.infer<typeof bridgeSchema>;
export type SerialSettings = z.infer<typeof serialSchema>;
