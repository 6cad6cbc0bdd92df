import { Access } from '../../cpu/translation';
import type { MemoryMap } from '../../memory/memory-map';
import * as control from '../../mmu/control-registers';
import type { PagedMmu } from '../../mmu/paged-mmu';
import * as tables from '../../mmu/table-search';
import { dollars, hex } from '../../notation';
import type { AtcRow, Fact, LogicalAccess, MmuSummary, Search, SearchStep } from '../types';
import { namesOf, sizeName, spaceName } from '../words';
import {
  DISABLED,
  FOR_SUPERVISOR,
  type MmuView,
  OUTSIDE_RAM,
  SearchRecorder,
  untranslated,
  WRITE_PROTECTED,
} from './view';

const { DescriptorType } = tables;
const TYPE_NAMES = ['invalid', 'page', 'table of short descriptors', 'table of long descriptors'];
const TABLE_BITS = { 'write-protected': tables.DESCRIPTOR_WRITE_PROTECT, used: tables.DESCRIPTOR_USED };
const PAGE_BITS = {
  ...TABLE_BITS,
  modified: tables.DESCRIPTOR_MODIFIED,
  'not cached': tables.DESCRIPTOR_CACHE_INHIBIT,
};

interface Level {
  readonly name: string;
  readonly index: number;
  /** The bits of the address that lie below this level's. */
  readonly bitsLeft: number;
}

/** The 68030's MMU, and the 68851. */
export class PagedView implements MmuView {
  private readonly recorder: SearchRecorder;
  private readonly walk: tables.TableSearch;

  constructor(
    private readonly mmu: PagedMmu,
    map: MemoryMap,
  ) {
    this.recorder = new SearchRecorder(map);
    this.walk = new tables.TableSearch(this.recorder);
  }

  search(access: LogicalAccess): Search {
    const { mmu, walk, recorder } = this;
    const { address, space, write } = access;
    const transparent = mmu.tt.findIndex((tt) =>
      control.isTransparent(tt, address, space, write ? Access.Write : Access.Read),
    );
    if (transparent >= 0) return untranslated(access, `TT${transparent} passes it through.`, 'transparent');
    if ((mmu.tc & control.TC_ENABLE) === 0) return untranslated(access, DISABLED);

    const root = mmu.rootFor(space);
    recorder.reads = [];
    walk.run(mmu.tc, root, address, space, tables.History.None, tables.WHOLE_SEARCH);
    const levels = levelsOf(mmu.tc, access);
    const steps = this.stepsFrom(root, levels);
    const { status } = walk;
    const offset = address & ((1 << mmu.pageShift) - 1);
    const stoppedEarly = (status & (control.MMUSR_LIMIT | control.MMUSR_BUS_ERROR)) !== 0;
    const found = (status & control.MMUSR_INVALID) === 0;
    // Early termination has a limit too, so a page's outcome holds only as far as the next index does.
    const decidedBy = levels[Math.min(walk.levels - (stoppedEarly || found ? 0 : 1), levels.length - 1)];
    return {
      access,
      indexes: [...levels.map(({ name, index }): Fact => [name, `${index}`]), ['Offset', dollars(offset, 3)]],
      steps,
      physical: found ? (walk.physical | offset) >>> 0 : undefined,
      fault: faultOf(status, write, steps[steps.length - 1].title),
      attributes: namesOf(status, {
        'write-protected': control.MMUSR_WRITE_PROTECTED,
        'supervisor only': control.MMUSR_SUPERVISOR_ONLY,
      }),
      spanBits: decidedBy?.bitsLeft ?? 32,
    };
  }

  summary(): MmuSummary {
    const { tc, crp, srp, tt, atc } = this.mmu;
    const registers: Fact[] = [
      ['TC', controlText(tc)],
      ['CRP', rootText(crp)],
      ['SRP', (tc & control.TC_SUPERVISOR_ROOT) !== 0 ? rootText(srp) : 'Not in use.'],
      ...Array.from(tt, (value, index): Fact => [`TT${index}`, transparentText(value)]),
    ];
    const rows = atc.entries().map((entry): AtcRow => {
      const states = [
        entry.busError ? 'faults' : 'valid',
        entry.writeProtect && 'write-protected',
        entry.modified && 'modified',
        entry.cacheInhibit && 'not cached',
      ];
      const { logicalAddress: logical, physicalAddress: physical } = entry;
      return {
        logical,
        physical,
        space: spaceName(entry.functionCode),
        state: entry.valid ? states.filter(Boolean).join(', ') : '',
      };
    });
    return { registers, atc: rows };
  }

  private stepsFrom(root: control.RootPointer, levels: readonly Level[]): SearchStep[] {
    const { mmu, recorder } = this;
    const steps: SearchStep[] = [
      {
        title: root === mmu.srp ? 'SRP' : 'CRP',
        descriptor: `${hex(root.upper)} ${hex(root.lower)}`,
        fields: fieldsOf(root.upper & ~0xfffc, root.lower, true, false),
      },
    ];
    let long = (root.upper & tables.DESCRIPTOR_TYPE) === DescriptorType.LongTable;
    for (let level = 0; level < this.walk.levels; level++) {
      const reads = recorder.reads.splice(0, long ? 2 : 1);
      const [upper, lower] = [reads[0].value, reads[reads.length - 1].value];
      const title = level < levels.length ? `${levels[level].name}, entry ${levels[level].index}` : 'Indirect target';
      const descriptor = reads.map(({ value }) => hex(value)).join(' ');
      steps.push({
        title,
        place: reads[0].place,
        descriptor,
        fields: fieldsOf(upper, lower, long, level >= levels.length - 1),
      });
      long = (upper & tables.DESCRIPTOR_TYPE) === DescriptorType.LongTable;
    }
    return steps;
  }
}

function levelsOf(tc: number, { address, space }: LogicalAccess): Level[] {
  let bitsLeft = 32 - control.initialShift(tc);
  const levels: Level[] =
    (tc & control.TC_FUNCTION_CODE_LOOKUP) !== 0 ? [{ name: 'Function code table', index: space, bitsLeft }] : [];
  for (let field = 0; control.indexWidth(tc, field) !== 0; field++) {
    const width = control.indexWidth(tc, field);
    bitsLeft -= width;
    levels.push({ name: `Table ${'ABCD'[field]}`, index: (address >>> bitsLeft) & ((1 << width) - 1), bitsLeft });
  }
  return levels;
}

function limitText(upper: number): string {
  return `${upper >>> 31 ? 'from' : 'up to'} entry ${(upper >> 16) & 0x7fff}`;
}

function fieldsOf(upper: number, lower: number, long: boolean, inPageTable: boolean): Fact[] {
  const type = upper & tables.DESCRIPTOR_TYPE;
  if (type === DescriptorType.Invalid) return [['Type', TYPE_NAMES[type]]];
  const page = type === DescriptorType.Page;
  if (!page && inPageTable)
    return [
      ['Type', 'indirect'],
      ['Points to', dollars(lower & ~3)],
    ];
  const bits = { ...(page ? PAGE_BITS : TABLE_BITS), 'supervisor only': long ? tables.DESCRIPTOR_SUPERVISOR : 0 };
  const fields: Fact[] = [
    ['Type', page && !inPageTable ? 'page, ending the search early' : TYPE_NAMES[type]],
    ['Points to', dollars(lower & (page ? ~0xff : ~0xf))],
    ['Limit', long && !inPageTable ? limitText(upper) : ''],
    ['Bits', namesOf(upper, bits)],
  ];
  return fields.filter(([, value]) => value !== '');
}

function faultOf(status: number, write: boolean, lastStep: string): string | undefined {
  if ((status & control.MMUSR_BUS_ERROR) !== 0) return OUTSIDE_RAM;
  if ((status & control.MMUSR_LIMIT) !== 0) return `The next index is past the limit of ${lastStep}.`;
  if ((status & control.MMUSR_INVALID) !== 0) return `The descriptor is invalid: ${lastStep}.`;
  if ((status & control.MMUSR_SUPERVISOR_ONLY) !== 0) return FOR_SUPERVISOR;
  return write && (status & control.MMUSR_WRITE_PROTECTED) !== 0 ? WRITE_PROTECTED : undefined;
}

function controlText(tc: number): string {
  if ((tc & control.TC_ENABLE) === 0) return DISABLED;
  const widths = [0, 1, 2, 3].map((field) => control.indexWidth(tc, field));
  const used = widths.includes(0) ? widths.slice(0, widths.indexOf(0)) : widths;
  const parts = [
    `Pages of ${sizeName(1 << control.pageShiftOf(tc))}`,
    `indexes of ${used.join(' + ')} bits`,
    control.initialShift(tc) > 0 && `the top ${control.initialShift(tc)} bits ignored`,
    namesOf(tc, {
      'a table by function code first': control.TC_FUNCTION_CODE_LOOKUP,
      'a root of its own for the supervisor': control.TC_SUPERVISOR_ROOT,
    }),
  ];
  return `${parts.filter(Boolean).join(', ')}.`;
}

function rootText({ upper, lower }: control.RootPointer): string {
  const type = upper & tables.DESCRIPTOR_TYPE;
  if (type === DescriptorType.Invalid) return 'Invalid.';
  return type === DescriptorType.Page
    ? `No tables: adds ${dollars(lower)} to every address.`
    : `A ${TYPE_NAMES[type]} at ${dollars(lower & ~0xf)}, ${limitText(upper)}.`;
}

function transparentText(tt: number): string {
  if ((tt & control.TT_ENABLE) === 0) return 'Disabled.';
  const direction = (tt & control.TT_READ) !== 0 ? 'Reads' : 'Writes';
  const codes = [0, 1, 2, 3, 4, 5, 6, 7].filter((space) => ((space ^ (tt >> 4)) & ~tt & 7) === 0);
  const kind = (tt & control.TT_IGNORE_DIRECTION) !== 0 ? 'All accesses' : direction;
  return `${kind} at ${dollars(tt & 0xff00_0000)}, ignoring bits ${dollars((tt << 8) & 0xff00_0000)}, with function code ${codes.join(', ')}.`;
}
