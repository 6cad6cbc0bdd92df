import type { Ram } from '../../memory/ram';
import { BUS_ERROR } from '../../memory/system-bus';
import type { DescriptorMemory } from '../../mmu/table-search';
import type { LogicalAccess, MmuSummary, Search } from '../types';

/** An MMU, to look at. Nothing here sets a history bit, loads an ATC entry or reads a device. */
export interface MmuView {
  search(access: LogicalAccess): Search;
  summary(): MmuSummary;
}

/** Lets a real table search run on RAM and change nothing, and keeps what it read. */
export class SearchRecorder implements DescriptorMemory {
  reads: { place: number; value: number }[] = [];

  constructor(private readonly ram: Ram) {}

  read(address: number): number {
    const place = address >>> 0;
    if (!this.ram.contains(place, 4)) return BUS_ERROR;
    const value = this.ram.read(place, 4);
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
