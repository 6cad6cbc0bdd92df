import type { Suite } from './suite';
import { execSuite } from './suites/exec';
import { fpuSuite } from './suites/fpu';
import { hatariSuite } from './suites/hatari';
import { idleSuite } from './suites/idle';
import { memorySuite } from './suites/memory';
import { serialSuite } from './suites/serial';
import { snapshotsSuite } from './suites/snapshots';
import { speedSuite } from './suites/speed';
import { timingSuite } from './suites/timing';
import { transferSuite } from './suites/transfer';
import { windowSuite } from './suites/window';

// prettier-ignore
export const SUITES: readonly Suite[] = [
  speedSuite,
  hatariSuite,
  timingSuite,
  idleSuite,
  memorySuite,
  execSuite,
  fpuSuite,
  snapshotsSuite,
  transferSuite,
  serialSuite,
  windowSuite,
];
