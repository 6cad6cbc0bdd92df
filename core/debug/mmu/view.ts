import { Direct, type MemoryMap, ON_THE_BUS } from '../../memory/memory-map';
import { BUS_ERROR } from '../../memory/system-bus';
import type { DescriptorMemory } from '../../mmu/table-search';
import type { LogicalAccess, MmuSummary, Search } from '../types';

/** An MMU, to look at. Nothing here sets a history bit, loads an ATC entry or reads a device. */
export interface MmuView {
  search(access: LogicalAccess): Search;
  summary(): MmuSummary;
}

/** Lets a real table search run on the memories and change nothing, and keeps what it read. */
export class SearchRecorder implements DescriptorMemory {
  reads: { place: number; value: number }[] = [];

  constructor(private readonly map: MemoryMap) {}

  read(address: number): number {
    const place = address >>> 0;
    const offset = this.map.offsetOf(place, Direct.Look, 4);
    if (offset === ON_THE_BUS) return BUS_ERROR;
    const value = this.map.packed.read(offset, 4);
    this.reads.push({ place, value });
    return value;
  }

  write(): boolean {
    return true;
  }
}

/** Transparent registers tell addresses apart by their top eight bits. */
export const TRANSPARENT_BITS = 24;

export function untranslated(access: LogicalAccess, shortcut: string, attributes: string = ''): Search {
  return { access, indexes: [], steps: [], physical: access.address, shortcut, attributes, spanBits: TRANSPARENT_BITS };
}

export const OUTSIDE_RAM = 'A table lies outside RAM.';
export const FOR_SUPERVISOR = 'The page is for the supervisor alone.';
export const WRITE_PROTECTED = 'The page is write-protected.';
export const DISABLED = 'Translation is disabled.';
