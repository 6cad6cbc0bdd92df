import type { Part } from '../../bus/part';
import type { InputDevices, InputEvent, PointerButton } from '../../machine-types';
import { flag, integer, list, optional, record, u16, u8 } from '../../state/fields';
import { ascii, concatBytes, littleEndian, viewOf } from '../bits';
import type { ChipType } from '../chip';
import { type VirtioDevice, defineVirtioDevice, isDriven, wake } from './transport';

/** A keyboard and a tablet (virtio 1.2, section 5.8). Both speak in Linux's event codes. */

const TYPE = { SYNC: 0, KEY: 1, RELATIVE: 2, ABSOLUTE: 3, LED: 0x11, REPEAT: 0x14 };
const AXIS = { X: 0, Y: 1, WHEEL: 8 };
const BUTTONS: Readonly<Record<PointerButton, number>> = { left: 0x110, right: 0x111, middle: 0x112 };
const KEYS = Array.from({ length: 248 }, (_, index) => index + 1);
const CAPS_LOCK_LED = 1;
const EVENT_BYTES = 8;
const AXIS_END = 0x7fff;
const MOST_NOTCHES = 127;

const SELECT = { NAME: 1, IDS: 3, EVENT_BITS: 0x11, AXIS_INFO: 0x12 };
const VIRTUAL_BUS = 6;

/** Past this, new events are refused. Letting go of everything never is, so the list has more room. */
const BACKLOG = 512;

const STATE = {
  select: u8(),
  subselect: u8(),
  capsLock: optional(flag()),
  held: list(KEYS.length, u16()),
  pending: list(2 * BACKLOG, record({ type: u16(), code: u16(), value: integer(-MOST_NOTCHES, AXIS_END) })),
};

type Device = VirtioDevice<typeof STATE>;
type Event = Device['pending'][number];

interface Model {
  readonly name: string;
  readonly product: number;
  /** The codes of each type of event. */
  readonly codes: Readonly<Record<number, readonly number[] | undefined>>;
}

function bitmap(bits: readonly number[] = []): Uint8Array {
  const bytes = new Uint8Array((Math.max(-1, ...bits) + 8) >> 3);
  for (const bit of bits) bytes[bit >> 3] |= 1 << (bit & 7);
  return bytes;
}

function describe({ name, product, codes }: Model, { select, subselect }: Device): ArrayLike<number> {
  if (select === SELECT.NAME) return ascii(name);
  if (select === SELECT.IDS) return [VIRTUAL_BUS, 0, product, 1].flatMap((value) => littleEndian(2, value));
  if (select === SELECT.EVENT_BITS) return bitmap(codes[subselect]);
  if (select === SELECT.AXIS_INFO && codes[TYPE.ABSOLUTE]?.includes(subselect)) {
    return [0, AXIS_END, 0, 0, 0].flatMap((value) => littleEndian(4, value));
  }
  return [];
}

function takeStatus(device: Device, event: DataView): void {
  if (event.getUint16(0, true) === TYPE.LED && event.getUint16(2, true) === CAPS_LOCK_LED)
    device.capsLock = event.getUint32(4, true) !== 0;
}

function inputDevice(model: Model): ChipType<unknown, never, 'irq'> {
  return defineVirtioDevice({
    id: 18,
    queues: 2,
    queueSize: 64,
    state: STATE,
    config(device) {
      const answer = describe(model, device);
      return concatBytes([device.select, device.subselect, answer.length, 0, 0, 0, 0, 0], answer);
    },
    writeConfig(device, offset, value) {
      if (offset === 0) device.select = value & 0xff;
      if (offset === 1) device.subselect = value & 0xff;
    },
    serve(device, [events, status]) {
      const { pending } = device;
      for (const request of status) {
        if (request.readableLength >= EVENT_BYTES) takeStatus(device, viewOf(request.read(0, EVENT_BYTES)));
        request.finish(0);
      }
      while (pending.length > 0 && events.hasRequest) {
        const { type, code, value } = pending[0];
        events.take()?.reply(concatBytes(littleEndian(2, type), littleEndian(2, code), littleEndian(4, value)));
        pending.shift();
      }
    },
  });
}

export const virtioKeyboard = inputDevice({
  name: 'Trente keyboard',
  product: 1,
  codes: { [TYPE.KEY]: KEYS, [TYPE.LED]: [0, 1, 2], [TYPE.REPEAT]: [0, 1] },
});

export const virtioTablet = inputDevice({
  name: 'Trente tablet',
  product: 2,
  codes: { [TYPE.KEY]: Object.values(BUTTONS), [TYPE.RELATIVE]: [AXIS.WHEEL], [TYPE.ABSOLUTE]: [AXIS.X, AXIS.Y] },
});

function report(device: Device, ...events: readonly Event[]): void {
  device.pending.push(...events, { type: TYPE.SYNC, code: 0, value: 0 });
  wake(device);
}

/** The guest repeats a held key by itself, so a second press is no event. */
function press(device: Device, code: number, down: boolean): void {
  if (device.held.includes(code) === down) return;
  device.held = down ? [...device.held, code] : device.held.filter((each) => each !== code);
  report(device, { type: TYPE.KEY, code, value: Number(down) });
}

function releaseAll(device: Device): void {
  if (device.held.length === 0) return;
  report(device, ...device.held.map((code) => ({ type: TYPE.KEY, code, value: 0 })));
  device.held = [];
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, Math.round(value) || 0));
}

function move(device: Device, x: number, y: number): void {
  const last = device.pending.at(-3);
  // A move that the guest has not begun to read gives way to the next.
  if (last?.type === TYPE.ABSOLUTE && last.code === AXIS.X) device.pending.length -= 3;
  report(
    device,
    { type: TYPE.ABSOLUTE, code: AXIS.X, value: clamp(x * AXIS_END, 0, AXIS_END) },
    { type: TYPE.ABSOLUTE, code: AXIS.Y, value: clamp(y * AXIS_END, 0, AXIS_END) },
  );
}

function take(device: Device, event: InputEvent): boolean {
  if (!isDriven(device) || event.kind === 'move-by') return true;
  if (event.kind === 'release-all') releaseAll(device);
  else if (device.pending.length >= BACKLOG) return false;
  else if (event.kind === 'move') move(device, event.x, event.y);
  else if (event.kind === 'button') press(device, BUTTONS[event.button], event.down);
  else if (event.kind === 'wheel') {
    report(device, { type: TYPE.RELATIVE, code: AXIS.WHEEL, value: clamp(event.notches, -MOST_NOTCHES, MOST_NOTCHES) });
  } else if (KEYS.includes(event.code)) press(device, event.code, event.down);
  return true;
}

/** An event for a device with no driver is lost, as on a real machine. */
export function virtioInput(keyboard: Part, tablet: Part): InputDevices {
  const keys = keyboard.act((device: Device) => device);
  return {
    get capsLock() {
      return keys.capsLock;
    },
    send(event) {
      if (event.kind === 'release-all') keyboard.act((device: Device) => take(device, event));
      return (event.kind === 'key' ? keyboard : tablet).act((device: Device) => take(device, event));
    },
  };
}
