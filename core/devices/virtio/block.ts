import type { BlockDevice } from '../../backends';
import { TWO_TO_32 } from '../../memory/sizes';
import { MICROSECOND } from '../../time/clock';
import { ascii, concatBytes, littleEndian, viewOf } from '../bits';
import { links } from '../chip';
import { MalformedRequest, type Request } from './request';
import { type VirtioDevice, defineVirtioDevice } from './transport';

/** The block device (virtio 1.2, section 5.2). */

interface Links {
  disk: BlockDevice;
  serialNumber: string;
}

type Block = VirtioDevice<Record<never, never>, Links>;

const SECTOR_BYTES = 512;
const QUEUE_SIZE = 256;
/** Together they keep a request under the transport's limit. */
const MOST_SEGMENTS = 126;
const LONGEST_SEGMENT = 128 << 10;

const FEATURE = { SIZE_MAX: 1 << 1, SEG_MAX: 1 << 2, READ_ONLY: 1 << 5, FLUSH: 1 << 9 };
const HEADER = { TYPE: 0, SECTOR: 8, SECTOR_HIGH: 12, BYTES: 16 };
const TYPE = { IN: 0, OUT: 1, FLUSH: 4, GET_ID: 8 };
const STATUS = { OK: 0, IO_ERROR: 1, UNSUPPORTED: 2 };
const ID_BYTES = 20;

/** A failed call of the host's disk, which the guest sees as an I/O error. */
function attempt(call: () => void): number {
  try {
    call();
    return STATUS.OK;
  } catch {
    return STATUS.IO_ERROR;
  }
}

function fits({ size }: BlockDevice, offset: number, length: number): boolean {
  return length % SECTOR_BYTES === 0 && offset + length <= size;
}

function read({ disk, system }: Block, request: Request, offset: number): number {
  const bytes = new Uint8Array(request.writableLength - 1);
  if (!fits(disk, offset, bytes.length)) return STATUS.IO_ERROR;
  const status = attempt(() => disk.read(offset, bytes));
  request.write(bytes);
  system.activity.diskBytesRead += bytes.length;
  return status;
}

function write({ disk, system, transport }: Block, request: Request, offset: number): number {
  const bytes = request.read(HEADER.BYTES);
  if (disk.readOnly || !fits(disk, offset, bytes.length)) return STATUS.IO_ERROR;
  system.activity.diskBytesWritten += bytes.length;
  return attempt(() => {
    disk.write(offset, bytes);
    // A driver that cannot flush is promised that each write lasts.
    if (!(transport.driverFeatures & FEATURE.FLUSH)) disk.flush();
  });
}

function identify({ serialNumber }: Block, request: Request): number {
  const id = ascii(serialNumber.padEnd(ID_BYTES, '\0'));
  request.write(id.subarray(0, Math.min(ID_BYTES, request.writableLength - 1)));
  return STATUS.OK;
}

function perform(block: Block, request: Request): number {
  const header = viewOf(request.read(0, HEADER.BYTES));
  const sector = header.getUint32(HEADER.SECTOR, true) + header.getUint32(HEADER.SECTOR_HIGH, true) * TWO_TO_32;
  switch (header.getUint32(HEADER.TYPE, true)) {
    case TYPE.IN:
      return read(block, request, sector * SECTOR_BYTES);
    case TYPE.OUT:
      return write(block, request, sector * SECTOR_BYTES);
    case TYPE.FLUSH:
      return attempt(() => block.disk.flush());
    case TYPE.GET_ID:
      return identify(block, request);
    default:
      return STATUS.UNSUPPORTED;
  }
}

function blockDevice(features: number): ReturnType<typeof defineVirtioDevice<Record<never, never>, Links>> {
  return defineVirtioDevice({
    id: 2,
    features: features | FEATURE.SIZE_MAX | FEATURE.SEG_MAX | FEATURE.FLUSH,
    queues: 1,
    queueSize: QUEUE_SIZE,
    latency: 100 * MICROSECOND,
    state: {},
    links: links<Links>(),
    config: ({ disk }) =>
      concatBytes(
        littleEndian(8, Math.floor(disk.size / SECTOR_BYTES)),
        littleEndian(4, LONGEST_SEGMENT),
        littleEndian(4, MOST_SEGMENTS),
      ),
    serve(block, [requests]) {
      for (const request of requests) {
        if (request.writableLength === 0) throw new MalformedRequest('No room for the status');
        request.write(Uint8Array.of(perform(block, request)), request.writableLength - 1);
        request.finish(request.writableLength);
      }
    },
  });
}

export const virtioBlock = blockDevice(0);
export const virtioReadOnlyBlock = blockDevice(FEATURE.READ_ONLY);
