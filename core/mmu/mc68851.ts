/**
 * The 68851, as far as Unix kernels use it: the 68030's MMU with a larger ATC, more addressing modes and no transparent
 * registers. Its access levels, breakpoints, DMA root and conditional instructions take the F-line trap.
 */
import {
  ALL,
  ALTERABLE,
  CONTROL,
  CONTROL_ALTERABLE,
  IMMEDIATE,
  MEMORY,
  MEMORY_ALTERABLE,
  POSTINCREMENT,
  PREDECREMENT,
} from '../cpu/addressing';
import type { Cpu } from '../cpu/cpu';
import type { Instruction } from '../cpu/instruction';
import { Vector } from '../cpu/registers';
import { refusedLineF } from '../cpu/table/coprocessor-absent';
import { ea, type Fields, type Row, WORD } from '../cpu/table/row';
import type { TranslationCache } from '../cpu/translation-cache';
import * as mmu from './instructions';
import { PagedMmu } from './paged-mmu';
import { flushSyntax, GENERAL, moveSyntax, preloadSyntax, testSyntax } from './table';
import type { DescriptorMemory } from './table-search';

const ATC_ENTRIES = 64;

const PLACE = ea(CONTROL_ALTERABLE);
const LONG_SOURCE = ea(MEMORY & ~IMMEDIATE);

/** Its function codes have a fourth bit, for other bus masters. */
const namesSpace = (fields: Fields): boolean => mmu.isFunctionCode(fields.field('f'));

/** It is never caught in the middle of an instruction, so its only frame is the null one. */
function saveFrame(cpu: Cpu, { target }: Instruction): void {
  cpu.write(target, 4, 0);
}

function restoreFrame(cpu: Cpu, { source }: Instruction): void {
  if (cpu.read(source, 4) >>> 24 !== 0) cpu.exceptions.refuse(Vector.FormatError);
}

/** PFLUSHR. No entry outlives a change of root here, so to flush them all is to flush that root's. */
function flushRoot(cpu: Cpu, { source }: Instruction): void {
  const address = cpu.locate(source, 8);
  cpu.load(source, address, 4);
  cpu.load(source, (address + 4) | 0, 4);
  mmu.flushAll(cpu);
}

// prettier-ignore
const general: readonly Omit<Row, 'bits'>[] = [
  { name: 'PMOVE',   extension: '010 000 0 000000000',   source: ea(ALL, 4),  execute: mmu.loadTranslationControl,  syntax: moveSyntax('tc') },
  { name: 'PMOVE',   extension: '010 000 1 000000000',   target: ea(ALTERABLE),        execute: mmu.storeTranslationControl, syntax: moveSyntax('tc') },
  { name: 'PMOVE',   extension: '010 01. 0 000000000',   source: LONG_SOURCE,          execute: mmu.loadRoot,                syntax: moveSyntax('srp', 'crp') },
  { name: 'PMOVE',   extension: '010 01. 1 000000000',   target: ea(MEMORY_ALTERABLE), execute: mmu.storeRoot,               syntax: moveSyntax('srp', 'crp') },
  { name: 'PMOVE',   extension: '011 000 0 000000000',   source: ea(ALL, 2),  execute: mmu.loadStatus,              syntax: moveSyntax('psr') },
  { name: 'PMOVE',   extension: '011 000 1 000000000',   target: ea(ALTERABLE),        execute: mmu.storeStatus,             syntax: moveSyntax('psr') },
  { name: 'PFLUSHA', extension: '001 001 0 0000 00000',                                   execute: mmu.flushAll },
  { name: 'PFLUSH',  extension: '001 100 0 .... fffff',                 when: namesSpace, execute: mmu.flushSpaces, syntax: flushSyntax },
  { name: 'PFLUSHS', extension: '001 101 0 .... fffff',                 when: namesSpace, execute: mmu.flushSpaces, syntax: flushSyntax },
  { name: 'PFLUSH',  extension: '001 110 0 .... fffff',  source: PLACE, when: namesSpace, execute: mmu.flushPage,   syntax: flushSyntax },
  { name: 'PFLUSHS', extension: '001 111 0 .... fffff',  source: PLACE, when: namesSpace, execute: mmu.flushPage,   syntax: flushSyntax },
  { name: 'PFLUSHR', extension: '101 0000000000000',     source: LONG_SOURCE,             execute: flushRoot },
  { name: 'PLOAD',   extension: '001 000 . 0000 fffff',  source: PLACE, when: namesSpace, execute: mmu.preload,     syntax: preloadSyntax },
  { name: 'PTEST',   extension: '100 ... . . ... fffff', source: PLACE, when: namesSpace, execute: mmu.test,        syntax: testSyntax },
  { ...refusedLineF, extension: WORD },
];

export const MC68851_ROWS: readonly Row[] = [
  ...general.map((row) => ({ ...row, bits: GENERAL })),
  { name: 'PSAVE', bits: '1111 000 100 eeeeee', target: ea(CONTROL_ALTERABLE | PREDECREMENT), execute: saveFrame },
  { name: 'PRESTORE', bits: '1111 000 101 eeeeee', source: ea(CONTROL | POSTINCREMENT), execute: restoreFrame },
].map((row) => ({ ...row, privileged: true }));

export class MC68851 extends PagedMmu {
  constructor(memory: DescriptorMemory, translations: TranslationCache) {
    super(memory, translations, ATC_ENTRIES);
  }
}
