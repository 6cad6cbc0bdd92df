import { Slot, SUPERVISOR_SPACE } from '../../cpu/registers';
import type { MemoryMap } from '../../memory/memory-map';
import { TAG_SUPERVISOR, TAG_VALID } from '../../mmu/fixed/atc';
import { type FixedMmu, TC_ENABLE, TT_EITHER_LEVEL, TT_ENABLE, TT_SUPERVISOR } from '../../mmu/fixed/fixed-mmu';
import { FixedSearch } from '../../mmu/fixed/search';
import * as bits from '../../mmu/fixed/status';
import { dollars, hex } from '../../notation';
import type { AtcRow, Fact, LogicalAccess, MmuSummary, Search, SearchStep } from '../types';
import { namesOf, sizeName } from '../words';
import {
  DISABLED,
  FOR_SUPERVISOR,
  type MmuView,
  OUTSIDE_RAM,
  SearchRecorder,
  untranslated,
  WRITE_PROTECTED,
} from './view';

const PROTECTION = { 'write-protected': bits.WRITE_PROTECTED, 'supervisor only': bits.SUPERVISOR_ONLY };
const TABLE_BITS = { 'write-protected': bits.WRITE_PROTECTED, used: bits.USED };
const PAGE_BITS = {
  ...PROTECTION,
  used: bits.USED,
  modified: bits.MODIFIED,
  'not cached': bits.NOT_CACHED,
  global: bits.GLOBAL,
};
const TABLES = ['Root table', 'Pointer table', 'Page table'];

/** The MMU of the 68040 and 68060. */
export class FixedView implements MmuView {
  private readonly recorder: SearchRecorder;
  private readonly walk: FixedSearch;

  constructor(
    private readonly mmu: FixedMmu,
    private readonly slots: Int32Array,
    map: MemoryMap,
  ) {
    this.recorder = new SearchRecorder(map);
    this.walk = new FixedSearch(this.recorder);
  }

  search(access: LogicalAccess): Search {
    const { mmu, slots, recorder } = this;
    const { address, space, write } = access;
    const transparent = mmu.transparentRegister(address, space);
    if (transparent !== 0) {
      const fault = write && (transparent & bits.WRITE_PROTECTED) !== 0 ? WRITE_PROTECTED : undefined;
      return { ...untranslated(access, 'A transparent register passes it through.', 'transparent'), fault };
    }
    if ((slots[Slot.Tc] & TC_ENABLE) === 0) return untranslated(access, DISABLED);

    const supervisor = (space & SUPERVISOR_SPACE) !== 0;
    const root = slots[supervisor ? Slot.Srp : Slot.Urp];
    const shifts = [25, 18, mmu.pageShift];
    const indexes = shifts.map((shift, level) => (address >>> shift) % 2 ** ((shifts[level - 1] ?? 32) - shift));
    const offset = address & ((1 << mmu.pageShift) - 1);
    recorder.reads = [];
    const entry = this.walk.run(root, address, mmu.pageShift, supervisor, false);
    const steps = recorder.reads.map(({ place, value }, level): SearchStep => {
      const title = level < TABLES.length ? `${TABLES[level]}, entry ${indexes[level]}` : 'Indirect target';
      return {
        title,
        place,
        descriptor: hex(value),
        fields: level < 2 ? tableFields(value) : pageFields(value, mmu.pageShift),
      };
    });
    return {
      access,
      indexes: [...TABLES.map((name, level): Fact => [name, `${indexes[level]}`]), ['Offset', dollars(offset, 3)]],
      steps: [
        { title: supervisor ? 'SRP' : 'URP', descriptor: hex(root), fields: [['Points to', dollars(root)]] },
        ...steps,
      ],
      physical: (entry & bits.RESIDENT) !== 0 ? ((entry & (-1 << mmu.pageShift)) | offset) >>> 0 : undefined,
      fault: faultOf(entry, supervisor, write, steps.at(-1)?.title),
      attributes: namesOf(entry, PROTECTION),
      spanBits: shifts[Math.min(Math.max(steps.length - 1, 0), 2)],
    };
  }

  summary(): MmuSummary {
    const { slots, mmu } = this;
    const enabled = (slots[Slot.Tc] & TC_ENABLE) !== 0;
    const registers: Fact[] = [
      ['TC', enabled ? `Pages of ${sizeName(1 << mmu.pageShift)}, three levels.` : DISABLED],
      ['URP', `The user's root table is at ${dollars(slots[Slot.Urp])}.`],
      ['SRP', `The supervisor's is at ${dollars(slots[Slot.Srp])}.`],
      ...['ITT0', 'ITT1', 'DTT0', 'DTT1'].map((name, index): Fact => [name, transparentText(slots[Slot.Itt0 + index])]),
    ];
    const atcs = { program: mmu.instructionAtc.state, data: mmu.dataAtc.state };
    const atc = Object.entries(atcs).flatMap(([kind, { tags, entries }]) =>
      tags.map((tag, slot): AtcRow => ({
        logical: (tag & (-1 << mmu.pageShift)) >>> 0,
        physical: (entries[slot] & (-1 << mmu.pageShift)) >>> 0,
        space: `${(tag & TAG_SUPERVISOR) !== 0 ? 'supervisor' : 'user'} ${kind}`,
        state: (tag & TAG_VALID) !== 0 ? namesOf(entries[slot], { valid: bits.RESIDENT, ...PAGE_BITS }) : '',
      })),
    );
    return { registers, atc };
  }
}

function tableFields(descriptor: number): Fact[] {
  if ((descriptor & 2) === 0) return [['Type', 'invalid']];
  return [
    ['Type', 'table'],
    ['Points to', dollars(descriptor & ~0x7f)],
    ['Bits', namesOf(descriptor, TABLE_BITS) || 'none'],
  ];
}

function pageFields(descriptor: number, pageShift: number): Fact[] {
  if ((descriptor & 3) === 0) return [['Type', 'invalid']];
  if ((descriptor & 1) === 0)
    return [
      ['Type', 'indirect'],
      ['Points to', dollars(descriptor & ~3)],
    ];
  return [
    ['Type', 'page'],
    ['Points to', dollars(descriptor & (-1 << pageShift))],
    ['Bits', namesOf(descriptor, PAGE_BITS) || 'none'],
  ];
}

function faultOf(entry: number, supervisor: boolean, write: boolean, lastStep: string | undefined): string | undefined {
  if ((entry & bits.SEARCH_BUS_ERROR) !== 0) return OUTSIDE_RAM;
  if ((entry & bits.RESIDENT) === 0) return `The descriptor is invalid: ${lastStep}.`;
  if (!supervisor && (entry & bits.SUPERVISOR_ONLY) !== 0) return FOR_SUPERVISOR;
  return write && (entry & bits.WRITE_PROTECTED) !== 0 ? WRITE_PROTECTED : undefined;
}

function transparentText(tt: number): string {
  if ((tt & TT_ENABLE) === 0) return 'Disabled.';
  const level = (tt & TT_SUPERVISOR) !== 0 ? 'Supervisor' : 'User';
  const kind = (tt & TT_EITHER_LEVEL) !== 0 ? 'All' : level;
  return `${kind} accesses at ${dollars(tt & 0xff00_0000)}, ignoring bits ${dollars((tt << 8) & 0xff00_0000)}.`;
}
