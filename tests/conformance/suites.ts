import { binutilsSuite } from './cpu/binutils';
import { exceptionSuite, faultSuite, flagSuite, instructionSuite, translationSuite } from './cpu/hatari';
import { qemuSuite } from './cpu/qemu';
import { glibcSuite } from './fpu/glibc';
import { encodingSuite, onChipSuite, trapSuite, valueSuite } from './fpu/hatari';
import { arithmeticSuite, conversionSuite, functionSuite } from './fpu/mpfr';
import { busyboxSuite } from './linux/busybox';
import { tortureSuite } from './linux/torture';
import type { Suite } from './suite';

/** In the order of the table. */
// prettier-ignore
export const SUITES: readonly Suite[] = [
  tortureSuite,
  busyboxSuite,
  binutilsSuite,
  qemuSuite,
  instructionSuite,
  flagSuite,
  faultSuite,
  exceptionSuite,
  translationSuite,
  glibcSuite,
  arithmeticSuite,
  conversionSuite,
  functionSuite,
  valueSuite,
  trapSuite,
  encodingSuite,
  onChipSuite,
];
