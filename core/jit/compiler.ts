import type { CodeCache, CodePage } from '../cpu/code-cache';
import type { Cpu } from '../cpu/cpu';
import type { CompilerHost } from '../cpu/processor';
import { PAGE_BYTES, PAGE_OFFSET_MASK } from '../memory/layout';
import type { MemoryMap } from '../memory/memory-map';
import { instantiate } from '../wasm/module-builder';
import type { CodeStore, NewRegion } from './code-store';
import type { Services } from './convention';
import { Heat, HOTTEST } from './heat';
import { makeAtOnce } from './make-module';
import type { Delivery, MadeRegion, PageCopy } from './order';
import type { Policy } from './policy';
import { type Seed, Seeds } from './seeds';
import type { Statistics } from './statistics';

/** About as many as a module holds. */
const SEEDS_IN_AN_ORDER = 12;
/** A late path through a loop compiles the whole loop again. Each so many instructions make a page's next seed wait longer. */
const EFFORT_STEP = 400;

interface OpenOrder {
  readonly seeds: readonly Seed[];
  /** For each seed. */
  readonly pages: readonly CodePage[];
  readonly copies: ReadonlyMap<CodePage, PageCopy>;
  readonly poll: () => Delivery | undefined;
}

/** Decides what is compiled, orders it, and takes it in. The guest may run on while an order is open. */
export class Compiler {
  /** The stepper reports a place each time that it has come there so often. */
  readonly visitInterval: number;

  private readonly map: MemoryMap;
  private readonly heat: Heat;
  private readonly seeds = new Seeds();
  private readonly imports: object;
  private open: OpenOrder | undefined = undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly code: CodeCache,
    private readonly store: CodeStore,
    services: Services,
    private readonly policy: Policy,
    private readonly statistics: Statistics,
    private readonly host: CompilerHost,
  ) {
    this.visitInterval = Math.min(Math.ceil(policy.hot / 2), HOTTEST);
    this.map = cpu.memory.physical.map;
    this.heat = new Heat(this.map.arena);
    this.imports = { ...cpu.fpu.arithmetic, ...services, memory: this.map.arena.memory };
    code.onDrop.push((page) => this.heat.forget(page.number * PAGE_BYTES));
  }

  visit(inArena: number, supervisor: boolean): void {
    if (this.policy.hot === Infinity) return;
    const heat = this.heat.at(inArena);
    const { effort } = this.store.pageOf(this.code.pageAt(inArena), supervisor);
    const hot = Math.min(this.policy.hot * (1 + ((effort / EFFORT_STEP) | 0)), HOTTEST);
    if (heat >= hot / 2) this.seeds.note(inArena, supervisor, heat >= hot);
    if (this.open === undefined && heat >= hot) this.stall(() => this.order());
    this.collect();
  }

  /** Takes in the module that was ordered, if it is ready, and orders the next. */
  collect(): void {
    const { open } = this;
    const delivery = open?.poll();
    if (open === undefined || delivery === undefined) return;
    this.stall(() => {
      this.takeIn(open, delivery);
      this.order();
    });
  }

  private stall(work: () => void): void {
    const { host, statistics } = this;
    const began = host.nanoseconds?.() ?? 0;
    work();
    statistics.longestStall = Math.max(statistics.longestStall, (host.nanoseconds?.() ?? 0) - began);
  }

  private order(): void {
    const { code, heat, policy } = this;
    // Compiling a place cools it, and the places that it leads to.
    const isDue = ({ inArena }: Seed): boolean => !!code.find(inArena) && heat.at(inArena) >= this.visitInterval;
    const seeds = this.seeds.choose(SEEDS_IN_AN_ORDER, isDue);
    this.open = undefined;
    if (seeds.length === 0) return;
    const pages = seeds.map(({ inArena }) => code.pageAt(inArena));
    const copies = new Map([...new Set(pages)].map((page) => [page, this.copyOf(page)]));
    const poll = (this.host.makeModule ?? makeAtOnce)({
      chips: this.cpu.chips,
      margin: policy.margin,
      seeds: seeds.map(({ inArena, supervisor }, index) => ({
        page: copies.get(pages[index]) as PageCopy,
        offset: inArena & PAGE_OFFSET_MASK,
        supervisor,
      })),
    });
    this.open = { seeds, pages, copies, poll };
  }

  private copyOf(page: CodePage): PageCopy {
    const wanted = this.heat.wordsReaching(page.number * PAGE_BYTES, this.policy.leastRuns);
    return { bytes: this.bytesOf(page).slice(), wanted, straddler: page.straddler };
  }

  private takeIn({ seeds, pages, copies }: OpenOrder, { taken, regions, module }: Delivery): void {
    const { store, heat, statistics } = this;
    for (const seed of seeds.slice(0, taken)) {
      this.seeds.remove(seed);
      if (module === undefined) heat.markCompiled(seed.inArena);
    }
    if (module === undefined) return;
    const functions = instantiate(module, this.imports);
    const fresh: NewRegion[] = [];
    let instructions = 0;
    regions.forEach((region, index) => {
      const code = pages[region.seed];
      if (!this.isUnchanged(code, copies.get(code) as PageCopy, region)) return;
      for (const [start, end] of region.extents) {
        code.cover(start, end);
        heat.markCompiled(code.number * PAGE_BYTES + start);
      }
      const page = store.pageOf(code, seeds[region.seed].supervisor);
      fresh.push({ page, entries: region.entries, compiled: functions[index] });
      page.effort += region.instructions;
      instructions += region.instructions;
    });
    if (fresh.length === 0) return;
    store.add(fresh, instructions);
    statistics.modules++;
    statistics.regions += fresh.length;
    statistics.compiledInstructions += instructions;
  }

  /** Only code that is in use is guarded against writes, and this was not while it was being compiled. */
  private isUnchanged(page: CodePage, { bytes }: PageCopy, { extents }: MadeRegion): boolean {
    if (this.code.find(page.number * PAGE_BYTES) !== page) return false;
    const present = this.bytesOf(page);
    for (const [start, end] of extents)
      for (let at = PAGE_BYTES - end; at < PAGE_BYTES - start; at++) if (present[at] !== bytes[at]) return false;
    return true;
  }

  private bytesOf(page: CodePage): Uint8Array {
    return this.map.packed.reversedView(page.number * PAGE_BYTES, PAGE_BYTES);
  }
}
