import type { Part } from '../../bus/part';
import type { DmaChannel } from '../dma-channel';
import { latch } from './interrupts';
import { type Pcc, SOURCE } from './state';

/** The DMA controller between memory and the SCSI chip. It moves one range, or a table of them. */

const CONTROL = { ENABLE: 0x01, TABLE: 0x02, FROM_MEMORY: 0x04, TABLE_ERROR: 0x08, DATA_ERROR: 0x10, DONE: 0x80 };
const WRITABLE = CONTROL.ENABLE | CONTROL.TABLE | CONTROL.FROM_MEMORY;
/** The byte count register, and the second long of a table's entry. */
const COUNT = { BYTES: 0x00ff_ffff, LINK: 0x8000_0000 };
const ENTRY_BYTES = 8;
/** A table with more empty entries in a row than this counts as broken, so that a guest cannot keep the host busy. */
const MOST_EMPTY_ENTRIES = 256;

export function isDmaRunning({ dmaControl }: Pcc): boolean {
  return (dmaControl & (CONTROL.ENABLE | CONTROL.DONE)) === CONTROL.ENABLE;
}

function finish(pcc: Pcc, error: number = 0): void {
  pcc.dmaControl |= CONTROL.DONE | error;
  latch(pcc, SOURCE.DMA);
}

/** Takes entries from the table until one has bytes to move. */
function walkTable(pcc: Pcc): void {
  for (let tries = 0; tries < MOST_EMPTY_ENTRIES && pcc.ram.contains(pcc.tableAddress, ENTRY_BYTES); tries++) {
    pcc.dataAddress = pcc.ram.read(pcc.tableAddress, 4);
    pcc.byteCount = pcc.ram.read(pcc.tableAddress + 4, 4);
    pcc.tableAddress += ENTRY_BYTES;
    if (pcc.byteCount & COUNT.BYTES) return;
    if (!(pcc.byteCount & COUNT.LINK)) return finish(pcc);
  }
  finish(pcc, CONTROL.TABLE_ERROR);
}

function endRange(pcc: Pcc): void {
  if (pcc.dmaControl & CONTROL.TABLE && pcc.byteCount & COUNT.LINK) walkTable(pcc);
  else finish(pcc);
}

export function setDmaControl(pcc: Pcc, value: number): void {
  const wasEnabled = pcc.dmaControl & CONTROL.ENABLE;
  const status = wasEnabled && value & CONTROL.ENABLE ? pcc.dmaControl & ~WRITABLE : 0;
  pcc.dmaControl = status | (value & WRITABLE);
  if (!wasEnabled && value & CONTROL.ENABLE && value & CONTROL.TABLE) walkTable(pcc);
}

/** The chip has asked for a transfer: one that cannot be made ends the controller's work. */
function room(pcc: Pcc, fromMemory: boolean): number {
  if (!isDmaRunning(pcc)) return 0;
  const left = pcc.byteCount & COUNT.BYTES;
  const inRam = Math.min(left, pcc.ram.bytesFrom(pcc.dataAddress));
  if (left === 0) finish(pcc);
  else if (inRam === 0 || fromMemory !== ((pcc.dmaControl & CONTROL.FROM_MEMORY) !== 0))
    finish(pcc, CONTROL.DATA_ERROR);
  return isDmaRunning(pcc) ? inRam : 0;
}

/** Gives the address of the next bytes, and counts them as moved. */
function advance(pcc: Pcc, length: number): number {
  const address = pcc.dataAddress;
  pcc.dataAddress += length;
  pcc.byteCount -= length;
  if (!(pcc.byteCount & COUNT.BYTES)) endRange(pcc);
  return address;
}

export function dmaChannelOf(part: () => Part): DmaChannel {
  return {
    room: (direction) => part().act((pcc: Pcc) => room(pcc, direction === 'from-memory')),
    store: (bytes) => part().act((pcc: Pcc) => pcc.ram.writeBytes(advance(pcc, bytes.length), bytes)),
    fetch: (length) => part().act((pcc: Pcc) => pcc.ram.readBytes(advance(pcc, length), length)),
  };
}
