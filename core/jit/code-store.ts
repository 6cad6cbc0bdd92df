import type { CodeCache, CodePage } from '../cpu/code-cache';
import type { TranslationCache } from '../cpu/translation-cache';
import type { Arena } from '../memory/arena';
import {
  ENTRY_BITS,
  ENTRY_BITS_BYTES,
  ENTRY_TABLES,
  ENTRY_TABLES_END,
  PAGE_OFFSET_MASK,
  PAGE_SHIFT,
} from '../memory/layout';
import type { Callable } from '../wasm/module-builder';
import { ENTRY_NUMBER_SHIFT, ENTRY_TABLE_BYTES, FUNCTION_PLACES, HANDLER_PLACES } from './convention';

/** Past any of these the oldest module goes. A module's memory is freed only with the last of its regions. */
const MOST_MODULES = 600;
const MOST_INSTRUCTIONS = 90_000;
const SPARE_PLACES = 1024;

/** The compiler's record of one page at one privilege level. */
export class CompiledPage {
  readonly regions = new Set<StoredRegion>();
  /** Its entry table's offset from `ENTRY_TABLES`. Table 0 is the empty one. */
  table = 0;
  /** Instructions compiled from it so far. */
  effort = 0;

  constructor(
    readonly code: CodePage,
    readonly supervisor: boolean,
  ) {}
}

export interface NewRegion {
  readonly page: CompiledPage;
  /** Their numbers, by their offsets. */
  readonly entries: ReadonlyMap<number, number>;
  readonly compiled: Callable;
}

interface StoredModule {
  readonly instructions: number;
  readonly regions: Set<StoredRegion>;
}

interface StoredRegion extends Omit<NewRegion, 'compiled'> {
  readonly module: StoredModule;
  readonly place: number;
  /** Those that no later region has taken over. */
  liveEntries: number;
}

/** Keeps compiled code within bounds, and the tables by which the dispatcher finds it. */
export class CodeStore {
  private readonly entries: Int32Array;
  private readonly entryBits: Int32Array;
  /** In order of age. */
  private readonly modules = new Set<StoredModule>();
  private readonly byPlace = new Map<number, StoredRegion>();
  private readonly freePlaces = Array.from(
    { length: FUNCTION_PLACES - HANDLER_PLACES },
    (_, index) => FUNCTION_PLACES - 1 - index,
  );
  private readonly freeTables: number[] = [];
  /** Each page's `table` again, by page of the arena and privilege level, where it is quick to find after a context switch. */
  private readonly tables: Int32Array;
  private instructions = 0;

  constructor(
    arena: Arena,
    private readonly functions: WebAssembly.Table,
    private readonly translations: TranslationCache,
    code: CodeCache,
  ) {
    this.entries = new Int32Array(arena.memory.buffer, ENTRY_TABLES, (ENTRY_TABLES_END - ENTRY_TABLES) / 4);
    this.entryBits = new Int32Array(arena.memory.buffer, ENTRY_BITS, ENTRY_BITS_BYTES / 4);
    for (let table = this.entries.byteLength - ENTRY_TABLE_BYTES; table > 0; table -= ENTRY_TABLE_BYTES)
      this.freeTables.push(table);
    this.tables = new Int32Array(2 * arena.codePages.length);
    code.onDrop.push((page) => this.drop(page));
  }

  pageOf(code: CodePage, supervisor: boolean): CompiledPage {
    const pages = (code.compiled ??= [undefined, undefined]) as (CompiledPage | undefined)[];
    return (pages[+supervisor] ??= new CompiledPage(code, supervisor));
  }

  /** The entry table of the page round an offset in the arena. */
  tableOf(inArena: number, supervisor: boolean): number {
    return this.tables[2 * (inArena >>> PAGE_SHIFT) + +supervisor];
  }

  hasEntry(inArena: number, supervisor: boolean): boolean {
    return this.entries[(this.tableOf(inArena, supervisor) >> 2) + ((inArena & PAGE_OFFSET_MASK) >> 1)] !== 0;
  }

  add(regions: readonly NewRegion[], instructions: number): void {
    for (const oldest of this.modules) {
      const isFull = this.modules.size >= MOST_MODULES || this.instructions > MOST_INSTRUCTIONS;
      if (!isFull && this.freePlaces.length > SPARE_PLACES && this.freeTables.length >= regions.length) break;
      for (const region of oldest.regions) this.remove(region);
    }
    const module: StoredModule = { instructions, regions: new Set() };
    this.modules.add(module);
    this.instructions += instructions;
    for (const region of regions) this.install(region, module);
  }

  private install({ page, entries, compiled }: NewRegion, module: StoredModule): void {
    const place = this.freePlaces.pop() as number;
    const region: StoredRegion = { page, entries, module, place, liveEntries: entries.size };
    this.functions.set(place, compiled);
    this.byPlace.set(place, region);
    module.regions.add(region);
    page.regions.add(region);
    if (page.table === 0) this.setTable(page, this.freeTables.pop() as number);
    for (const [offset, number] of entries) {
      const former = this.byPlace.get(this.placeAt(page, offset));
      this.setEntry(page, offset, (number << ENTRY_NUMBER_SHIFT) | place);
      if (former !== undefined && --former.liveEntries === 0) this.remove(former);
    }
  }

  private remove(region: StoredRegion): void {
    const { page, module, place } = region;
    for (const offset of region.entries.keys())
      if (this.placeAt(page, offset) === place) this.setEntry(page, offset, 0);
    this.functions.set(place, null);
    this.byPlace.delete(place);
    this.freePlaces.push(place);
    page.regions.delete(region);
    if (page.regions.size === 0) {
      this.freeTables.push(page.table);
      this.setTable(page, 0);
      page.effort = 0;
    }
    module.regions.delete(region);
    if (module.regions.size === 0) {
      this.modules.delete(module);
      this.instructions -= module.instructions;
    }
  }

  private setEntry(page: CompiledPage, offset: number, entry: number): void {
    const index = indexOf(page, offset);
    this.entries[index] = entry;
    if (entry === 0) this.entryBits[index >> 5] &= ~(1 << index);
    else this.entryBits[index >> 5] |= 1 << index;
  }

  private setTable(page: CompiledPage, table: number): void {
    page.table = this.tables[2 * page.code.number + +page.supervisor] = table;
    this.translations.relink(page.supervisor, page.code.number << PAGE_SHIFT, table);
  }

  private drop(code: CodePage): void {
    for (const page of (code.compiled ?? []) as (CompiledPage | undefined)[]) {
      if (page === undefined) continue;
      for (const region of page.regions) this.remove(region);
    }
  }

  private placeAt(page: CompiledPage, offset: number): number {
    return this.entries[indexOf(page, offset)] & (FUNCTION_PLACES - 1);
  }
}

function indexOf(page: CompiledPage, offset: number): number {
  return (page.table >> 2) + (offset >> 1);
}
