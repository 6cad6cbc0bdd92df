import { TWO_TO_32 } from '../../memory/sizes';
import { NEVER, flag, kept, u32 } from '../../state/fields';
import { MILLISECOND } from '../../time/clock';
import { type Chip, defineChip, links } from '../chip';

/**
 * Goldfish real-time clock: a 64-bit count of nanoseconds, with an alarm.
 * Such a count is too long for a double, so sums are done in two halves.
 */

const STATE = {
  /** What the guest has added by setting the time. */
  offsetHigh: kept(u32()),
  offsetLow: kept(u32()),
  /** The high half, as of the last read of the low half; or the half that waits for a write of the low one. */
  timeHigh: u32(),
  alarmHigh: u32(),
  alarmLow: u32(),
  /** The high half of the next alarm. Only the write of the low half arms it. */
  nextAlarmHigh: u32(),
  alarmArmed: flag(),
  irqEnabled: flag(),
  irqPending: flag(),
};

interface Links {
  /** Counts from 1970 and jumps when the machine has stood still, or else counts guest time from 0. */
  showsDate: boolean;
}

type Rtc = Chip<typeof STATE, Links>;

/** An alarm further off than this, some 140 years, never rings. */
const FARTHEST_ALARM = 2 ** 62;

function highHalf(value: number): number {
  return Math.floor(value / TWO_TO_32);
}

function epoch(rtc: Rtc): number {
  return rtc.showsDate ? rtc.time.epoch * MILLISECOND : 0;
}

/** The low halves of the count at guest time `now`, with their carry. */
function lowSum(rtc: Rtc, now: number): number {
  return (epoch(rtc) >>> 0) + (now >>> 0) + rtc.offsetLow;
}

function highSum(rtc: Rtc, now: number): number {
  return (highHalf(epoch(rtc)) + highHalf(now) + rtc.offsetHigh + highHalf(lowSum(rtc, now))) >>> 0;
}

function readTime(rtc: Rtc): number {
  const now = rtc.time.now();
  rtc.timeHigh = highSum(rtc, now);
  return lowSum(rtc, now) >>> 0;
}

function setTime(rtc: Rtc, low: number): void {
  const now = rtc.time.now();
  rtc.offsetLow = (rtc.offsetLow + low - lowSum(rtc, now)) >>> 0;
  rtc.offsetHigh = (rtc.offsetHigh + rtc.timeHigh - highSum(rtc, now)) >>> 0;
}

function alarmTime(rtc: Rtc): number {
  if (!rtc.alarmArmed) return NEVER;
  // Signed, since the count at guest time 0 is below zero once the clock has been set far back.
  const high = (rtc.alarmHigh - highSum(rtc, 0)) | 0;
  const time = high * TWO_TO_32 + rtc.alarmLow - (lowSum(rtc, 0) >>> 0);
  return Math.abs(time) > FARTHEST_ALARM ? NEVER : Math.max(0, time);
}

function setAlarm(rtc: Rtc, low: number): void {
  rtc.alarmHigh = rtc.nextAlarmHigh;
  rtc.alarmLow = low;
  rtc.alarmArmed = true;
}

function ring(rtc: Rtc): void {
  rtc.alarmArmed = false;
  rtc.irqPending = true;
}

export const goldfishRtc = defineChip({
  state: STATE,
  links: links<Links>(),
  span: 0x1000,
  outputs: { irq: (rtc) => rtc.irqPending && rtc.irqEnabled },
  timers: { alarm: { due: alarmTime, fire: ring } },
  registers: {
    TIME_LOW: { offset: 0x00, read: readTime, write: setTime },
    TIME_HIGH: { offset: 0x04, read: (rtc) => rtc.timeHigh, write: (rtc, high) => (rtc.timeHigh = high) },
    ALARM_LOW: { offset: 0x08, read: (rtc) => rtc.alarmLow, write: setAlarm },
    ALARM_HIGH: { offset: 0x0c, read: (rtc) => rtc.nextAlarmHigh, write: (rtc, high) => (rtc.nextAlarmHigh = high) },
    IRQ_ENABLED: {
      offset: 0x10,
      read: (rtc) => Number(rtc.irqEnabled),
      write: (rtc, value) => (rtc.irqEnabled = (value & 1) !== 0),
    },
    CLEAR_ALARM: { offset: 0x14, write: (rtc) => (rtc.alarmArmed = false) },
    ALARM_STATUS: { offset: 0x18, read: (rtc) => Number(rtc.alarmArmed) },
    CLEAR_INTERRUPT: { offset: 0x1c, write: (rtc) => (rtc.irqPending = false) },
  },
});
