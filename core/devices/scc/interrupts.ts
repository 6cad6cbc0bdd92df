import { SPURIOUS } from '../../memory/system-bus';
import { A, B, type Channel, type Scc, WR1, WR9 } from './state';

/** The six interrupts are numbered by their bits in RR3, which is also their order of priority. */

const PENDING = { STATUS: 1, TRANSMIT: 2, RECEIVE: 4 };
export const BITS_PER_CHANNEL = 3;
/** What each interrupt puts in the vector. */
const STATUS_CODES = [0b001, 0b000, 0b010, 0b101, 0b100, 0b110];
const NOTHING_PENDING = 0b011;

function pendingOf({ wr, received, awaitsFirstCharacter, transmitPending, statusPending }: Channel): number {
  const mode = wr[1] & WR1.RECEIVE_MODE;
  const wanted = mode === WR1.EVERY || (mode === WR1.FIRST && awaitsFirstCharacter);
  return (
    (wanted && received.length > 0 ? PENDING.RECEIVE : 0) |
    (transmitPending && wr[1] & WR1.TRANSMIT_INTERRUPT ? PENDING.TRANSMIT : 0) |
    (statusPending && wr[1] & WR1.STATUS_INTERRUPT ? PENDING.STATUS : 0)
  );
}

export function pending({ channels }: Scc): number {
  return (pendingOf(channels[A]) << BITS_PER_CHANNEL) | pendingOf(channels[B]);
}

/** -1 for no bits. */
function highest(bits: number): number {
  return 31 - Math.clz32(bits);
}

export function isInterrupting(scc: Scc): boolean {
  return (scc.masterControl & WR9.MASTER_ENABLE) !== 0 && highest(pending(scc)) > highest(scc.underService);
}

export function vectorWithStatus(scc: Scc): number {
  const code = STATUS_CODES[highest(pending(scc))] ?? NOTHING_PENDING;
  if (!(scc.masterControl & WR9.STATUS_HIGH)) return (scc.vector & ~0x0e) | (code << 1);
  const reversed = ((code & 1) << 2) | (code & 2) | (code >> 2);
  return (scc.vector & ~0x70) | (reversed << 4);
}

export function acknowledge(scc: Scc): number {
  if (!isInterrupting(scc)) return SPURIOUS;
  scc.underService |= 1 << highest(pending(scc));
  if (scc.masterControl & WR9.NO_VECTOR) return SPURIOUS;
  return scc.masterControl & WR9.WITH_STATUS ? vectorWithStatus(scc) : scc.vector;
}

export function endService(scc: Scc): void {
  if (scc.underService !== 0) scc.underService &= ~(1 << highest(scc.underService));
}
