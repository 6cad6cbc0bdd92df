import { SPURIOUS } from '../../memory/system-bus';
import { withBit } from '../bits';
import type { Register } from '../chip';
import { type Pcc, SOURCE, SOURCE_COUNT } from './state';

const CONTROL = { LEVEL: 0x07, ENABLE: 0x08, STATUS: 0x80 };
/** Bit 4 of the serial and of the SCSI control register. */
const OWN_VECTOR = 0x10;
const SCSI_RESET = 0x10;
const WRITABLE = 0x1f;
const MASTER_ENABLE = 0x10;

function isEnabled(pcc: Pcc, source: number): boolean {
  return (pcc.interruptControl[source] & CONTROL.ENABLE) !== 0;
}

/** The other chips' requests are levels, a software interrupt is its own enable bit, and the rest latch. */
function isRequesting(pcc: Pcc, source: number): boolean {
  if (!isEnabled(pcc, source)) return false;
  if (source === SOURCE.SERIAL) return pcc.serialRequests !== 0;
  if (source === SOURCE.LANCE) return pcc.lanceRequest;
  if (source === SOURCE.SCSI) return pcc.scsiRequest;
  return source >= SOURCE.SOFTWARE_1 || (pcc.latched & (1 << source)) !== 0;
}

/** The first source that interrupts at this level, or -1. */
export function sourceAt(pcc: Pcc, level: number): number {
  if (!(pcc.generalControl & MASTER_ENABLE)) return -1;
  for (let source = 0; source < SOURCE_COUNT; source++) {
    if ((pcc.interruptControl[source] & CONTROL.LEVEL) === level && isRequesting(pcc, source)) return source;
  }
  return -1;
}

export function latch(pcc: Pcc, source: number): void {
  if (isEnabled(pcc, source)) pcc.latched |= 1 << source;
}

export function acknowledge(pcc: Pcc, level: number): number {
  const source = sourceAt(pcc, level);
  if (source < 0) return SPURIOUS;
  if (source !== SOURCE.SERIAL || pcc.interruptControl[source] & OWN_VECTOR) return pcc.vectorBase | source;
  return pcc.acknowledgeSerial(pcc.serialRequests & 1 ? 0 : 1);
}

export function resetsScsi(pcc: Pcc): boolean {
  return (pcc.interruptControl[SOURCE.SCSI] & SCSI_RESET) !== 0;
}

export function interruptRegister(offset: number, source: number): Register<Pcc> {
  return {
    offset,
    read: (pcc) => pcc.interruptControl[source] | (isRequesting(pcc, source) ? CONTROL.STATUS : 0),
    write(pcc, value) {
      pcc.interruptControl[source] = value & WRITABLE;
      if (value & CONTROL.STATUS || !isEnabled(pcc, source)) pcc.latched = withBit(pcc.latched, source, false);
    },
  };
}
