import type { Rectangle } from '../../../machine-types';
import { TWO_TO_32 } from '../../../memory/sizes';
import { concatBytes, littleEndian, viewOf } from '../../bits';
import { links } from '../../chip';
import type { Request } from '../request';
import { defineVirtioDevice } from '../transport';
import type { Virtqueue } from '../virtqueue';
import { intersection, liesWithin } from './damage';
import {
  BACKING_ENTRY,
  FORMATS,
  GRAPHICS_MEMORY,
  MOST_BACKING_ENTRIES,
  PIXEL_BYTES,
  type Resource,
  memoryOf,
  toRgba,
  transfer,
} from './resource';
import { LARGEST_DISPLAY } from './sizes';
import { CURSOR_SIZE, GPU_STATE, type Gpu, type GpuLinks, MOST_RESOURCES, findResource } from './state';

/** The graphics device, in two dimensions and with one screen (virtio 1.2, section 5.7). */

const HEADER = { TYPE: 0, FLAGS: 4, BYTES: 24 };
const FENCE = 1;
const COMMAND = { GET_DISPLAY_INFO: 0x100, UPDATE_CURSOR: 0x300, MOVE_CURSOR: 0x301 };
const OK = { NO_DATA: 0x1100, DISPLAY_INFO: 0x1101 };
const ERROR = { UNSPECIFIED: 0x1200, OUT_OF_MEMORY: 0x1201, SCANOUT: 0x1202, RESOURCE: 0x1203, PARAMETER: 0x1205 };
const DISPLAY_INFO_BYTES = 16 * 24;
/** What a row costs to transfer besides its bytes, counted in bytes. */
const ROW_COST = 256;

/** The longs that follow a command's header. */
function longs(request: Request, count: number): number[] {
  const view = viewOf(request.read(HEADER.BYTES, 4 * count));
  return Array.from({ length: count }, (_, index) => view.getUint32(4 * index, true));
}

function withResource(gpu: Gpu, id: number, action: (resource: Resource) => number): number {
  const resource = findResource(gpu, id);
  return resource ? action(resource) : ERROR.RESOURCE;
}

function withRectangle(gpu: Gpu, id: number, area: Rectangle, action: (resource: Resource) => number): number {
  return withResource(gpu, id, (resource) => (liesWithin(area, resource) ? action(resource) : ERROR.PARAMETER));
}

function hasRoom({ resources }: Gpu, bytes: number): boolean {
  return memoryOf(resources) + bytes <= GRAPHICS_MEMORY;
}

function create(gpu: Gpu, request: Request, queue: Virtqueue): number {
  const [id, format, width, height] = longs(request, 4);
  const bytes = width * height * PIXEL_BYTES;
  if (id === 0 || findResource(gpu, id)) return ERROR.RESOURCE;
  if (!(format in FORMATS) || bytes === 0) return ERROR.PARAMETER;
  if (gpu.resources.length === MOST_RESOURCES || !hasRoom(gpu, bytes)) return ERROR.OUT_OF_MEMORY;
  gpu.resources.push({ id, format, width, height, pixels: new Uint8Array(bytes), backing: new Uint8Array(0) });
  queue.spend(bytes);
  return OK.NO_DATA;
}

function blank({ scanout, damage }: Gpu): number {
  scanout.resource = 0;
  damage.addEverything();
  return OK.NO_DATA;
}

function destroy(gpu: Gpu, request: Request): number {
  return withResource(gpu, longs(request, 1)[0], (resource) => {
    gpu.resources.splice(gpu.resources.indexOf(resource), 1);
    return gpu.scanout.resource === resource.id ? blank(gpu) : OK.NO_DATA;
  });
}

function setScanout(gpu: Gpu, request: Request): number {
  const [x, y, width, height, scanout, id] = longs(request, 6);
  if (scanout !== 0) return ERROR.SCANOUT;
  if (id === 0) return blank(gpu);
  return withRectangle(gpu, id, { x, y, width, height }, () => {
    if (width * height === 0 || !liesWithin({ x: 0, y: 0, width, height }, LARGEST_DISPLAY)) return ERROR.PARAMETER;
    Object.assign(gpu.scanout, { resource: id, x, y, width, height });
    gpu.damage.addEverything();
    return OK.NO_DATA;
  });
}

/** The screen has followed each transfer already. */
function flush(gpu: Gpu, request: Request): number {
  const [x, y, width, height, id] = longs(request, 5);
  return withRectangle(gpu, id, { x, y, width, height }, () => OK.NO_DATA);
}

function show({ scanout, damage }: Gpu, id: number, area: Rectangle): void {
  const seen = scanout.resource === id ? intersection(area, scanout) : undefined;
  if (seen) damage.add({ ...seen, x: seen.x - scanout.x, y: seen.y - scanout.y });
}

function transferToHost(gpu: Gpu, request: Request, queue: Virtqueue): number {
  const [x, y, width, height, offset, offsetHigh, id] = longs(request, 7);
  const area = { x, y, width, height };
  return withRectangle(gpu, id, area, (resource) => {
    if (resource.backing.length === 0) return ERROR.UNSPECIFIED;
    queue.spend(height * (width * PIXEL_BYTES + ROW_COST) + resource.backing.length);
    const whole = transfer(gpu.ram, resource, area, offset + offsetHigh * TWO_TO_32, (rows) => show(gpu, id, rows));
    return whole ? OK.NO_DATA : ERROR.PARAMETER;
  });
}

function attachBacking(gpu: Gpu, request: Request): number {
  const [id, entries] = longs(request, 2);
  const bytes = entries * BACKING_ENTRY.BYTES;
  return withResource(gpu, id, (resource) => {
    if (resource.backing.length > 0) return ERROR.UNSPECIFIED;
    if (entries > MOST_BACKING_ENTRIES || !hasRoom(gpu, bytes)) return ERROR.OUT_OF_MEMORY;
    resource.backing = request.read(HEADER.BYTES + 8, bytes);
    return OK.NO_DATA;
  });
}

function detachBacking(gpu: Gpu, request: Request): number {
  return withResource(gpu, longs(request, 1)[0], (resource) => {
    resource.backing = new Uint8Array(0);
    return OK.NO_DATA;
  });
}

/** Each gives the type of its response. */
const COMMANDS: Readonly<Record<number, ((gpu: Gpu, request: Request, queue: Virtqueue) => number) | undefined>> = {
  [COMMAND.GET_DISPLAY_INFO]: () => OK.DISPLAY_INFO,
  0x101: create,
  0x102: destroy,
  0x103: setScanout,
  0x104: flush,
  0x105: transferToHost,
  0x106: attachBacking,
  0x107: detachBacking,
};

function displayInfo({ monitor }: Gpu): Uint8Array {
  const info = new Uint8Array(DISPLAY_INFO_BYTES);
  info.set([0, 0, monitor.width, monitor.height, 1].flatMap((value) => littleEndian(4, value)));
  return info;
}

function control(gpu: Gpu, request: Request, queue: Virtqueue): void {
  // The response's header is the command's, so that a fence's number goes back.
  const bytes = request.read(0, HEADER.BYTES);
  const header = viewOf(bytes);
  const response = COMMANDS[header.getUint32(HEADER.TYPE, true)]?.(gpu, request, queue) ?? ERROR.UNSPECIFIED;
  header.setUint32(HEADER.TYPE, response, true);
  header.setUint32(HEADER.FLAGS, header.getUint32(HEADER.FLAGS, true) & FENCE, true);
  request.reply(response === OK.DISPLAY_INFO ? concatBytes(bytes, displayInfo(gpu)) : bytes);
}

function point(gpu: Gpu, request: Request): void {
  const type = viewOf(request.read(0, HEADER.BYTES)).getUint32(HEADER.TYPE, true);
  const [scanout, x, y, , id, hotX, hotY] = longs(request, 7);
  if (scanout !== 0 || (type !== COMMAND.UPDATE_CURSOR && type !== COMMAND.MOVE_CURSOR)) return;
  Object.assign(gpu.cursor, { x, y });
  if (type === COMMAND.MOVE_CURSOR) return;
  const resource = findResource(gpu, id);
  const whole = { x: 0, y: 0, width: CURSOR_SIZE, height: CURSOR_SIZE };
  const pixels = resource && liesWithin(whole, resource) ? toRgba(resource, whole, false) : new Uint8Array(0);
  Object.assign(gpu.cursor, { pixels, hotX: Math.min(hotX, CURSOR_SIZE - 1), hotY: Math.min(hotY, CURSOR_SIZE - 1) });
  gpu.damage.addCursor();
}

function redraw({ damage }: Gpu): void {
  damage.addEverything();
  damage.addCursor();
}

export const virtioGpu = defineVirtioDevice({
  id: 16,
  queues: 2,
  queueSize: 256,
  state: GPU_STATE,
  links: links<GpuLinks>(),
  // No events to read or clear, one scanout, no 3D capabilities.
  config: () => concatBytes(...[0, 0, 1, 0].map((value) => littleEndian(4, value))),
  afterReset: redraw,
  afterLoad: redraw,
  serve(gpu, [commands, cursor]) {
    for (const request of commands) control(gpu, request, commands);
    for (const request of cursor) {
      point(gpu, request);
      request.finish(0);
    }
  },
});
