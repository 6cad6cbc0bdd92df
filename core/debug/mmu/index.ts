import type { Cpu } from '../../cpu/cpu';
import { TWO_TO_32 } from '../../memory/sizes';
import { FixedMmu } from '../../mmu/fixed/fixed-mmu';
import { PagedMmu } from '../../mmu/paged-mmu';
import type { AddressMap, MappedRange } from '../types';
import { FixedView } from './fixed-view';
import { PagedView } from './paged-view';
import { type MmuView, TRANSPARENT_BITS, untranslated } from './view';

export type { MmuView };

/** A guest's tables can describe sixteen million pages. */
const MOST_SEARCHES = 60_000;
const MOST_RANGES = 300;

const ABSENT = 'This processor has no MMU.';

export function viewOf({ mmu, slots, memory }: Cpu): MmuView {
  const { map } = memory.physical;
  if (mmu instanceof PagedMmu) return new PagedView(mmu, map);
  if (mmu instanceof FixedMmu) return new FixedView(mmu, slots, map);
  return {
    search: (access) => untranslated(access, ABSENT),
    summary: () => ({ registers: [['MMU', ABSENT]], atc: [] }),
  };
}

/** What can be read in one address space, from `start` on. */
export function mapOf(view: MmuView, space: number, start: number = 0): AddressMap {
  const ranges: MappedRange[] = [];
  let address = start;
  for (let searches = 0; address < TWO_TO_32; searches++) {
    if (searches === MOST_SEARCHES || ranges.length === MOST_RANGES) return { ranges, cutAt: address };
    const { physical, attributes, spanBits } = view.search({ address, space, write: false });
    const span = 2 ** Math.min(spanBits, TRANSPARENT_BITS);
    const bytes = span - (address % span);
    const last = ranges.at(-1);
    const follows = last && last.logical + last.bytes === address && last.physical + last.bytes === physical;
    if (follows && last.attributes === attributes) ranges[ranges.length - 1] = { ...last, bytes: last.bytes + bytes };
    else if (physical !== undefined) ranges.push({ logical: address, physical, bytes, attributes });
    address += bytes;
  }
  return { ranges };
}
