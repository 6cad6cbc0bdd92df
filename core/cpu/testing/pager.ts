/** A small operating system round a rig: two levels of tables, 4 KiB pages, and a page wherever one is wanted. */
import { PAGE_BYTES, PAGE_OFFSET_MASK, PAGE_SHIFT } from '../../memory/layout';
import type { PagedMmu } from '../../mmu/paged-mmu';
import type { EngineName } from '../processor';
import { DATA, DEVICE, HANDLERS, ILLEGAL, INTERRUPT_STACK, type Layout, RAM_SIZE, Rig } from './rig';

/** The logical address of the first pages of RAM, with their vectors, handlers and stacks. */
export const SYSTEM = 0x5a5a_0000;

const SYSTEM_PAGES = 4;
const TC = 0x80c0_aa00;
const ROOT_TABLE = DATA;
const FIRST_TABLE = ROOT_TABLE + PAGE_BYTES;
const CODE_FRAMES = 0x4_0000;
const DATA_FRAMES = 0x8_0000;
const PAGE_DESCRIPTOR = 1;
const TABLE_DESCRIPTOR = 2;
const WRITE_PROTECT = 4;

/** Where pages of data lie: RAM has the fast paths, and the bus shows every cycle. */
export type Backing = 'ram' | 'bus';

export class Pager {
  readonly rig: Rig;
  readonly mmu: PagedMmu;
  /** What each page of data holds at first. */
  readonly blankPage = new Uint8Array(PAGE_BYTES);

  /** The physical address of each logical page in use, whether or not it is mapped just now. */
  private readonly frames = new Map<number, number>();
  private readonly tables = new Map<number, number>();
  private backing: Backing = 'ram';

  constructor(engine: EngineName, layout?: Layout) {
    this.rig = new Rig(engine, { layout });
    this.mmu = this.rig.cpu.mmu as PagedMmu;
    this.rig.bus.blank = (address) => this.blankPage[address & PAGE_OFFSET_MASK];
    for (let vector = 0; vector < 256; vector++) this.rig.ram.write(4 * vector, 4, SYSTEM + HANDLERS + 4 * vector);
  }

  /** Forgets every page, and puts an instruction at a logical address. */
  install(words: readonly number[], address: number, backing: Backing): void {
    const { ram } = this.rig;
    ram.fill(ROOT_TABLE, (1 + this.tables.size) * PAGE_BYTES, 0);
    this.tables.clear();
    this.frames.clear();
    this.backing = backing;
    for (let page = 0; page < SYSTEM_PAGES; page++)
      this.describe((SYSTEM >>> PAGE_SHIFT) + page, this.rig.ramAt + page * PAGE_BYTES + 1);
    // The two pages of code are not next to each other in memory.
    for (const page of [0, 1]) this.frames.set((address >>> PAGE_SHIFT) + page, CODE_FRAMES + 2 * page * PAGE_BYTES);
    [...words, ILLEGAL].forEach((word, index) =>
      this.rig.load(this.physical(address + 2 * index), [word], this.rig.code),
    );
  }

  /** Resets the processor and the data. Of the pages in use, all are mapped or none. */
  restart(mapped: boolean): void {
    const { rig, mmu } = this;
    rig.reset();
    rig.set({ vbr: SYSTEM, isp: SYSTEM + INTERRUPT_STACK, sfc: 1, dfc: 1 });
    rig.bus.forget();
    for (const [page, frame] of this.frames) {
      this.wipe(frame);
      this.describe(page, mapped ? frame | PAGE_DESCRIPTOR : 0);
    }
    mmu.setRoot(mmu.crp, 0x7fff_0000 | TABLE_DESCRIPTOR, (rig.ramAt + ROOT_TABLE) | 0);
    mmu.setRoot(mmu.srp, 0x7fff_0000 | TABLE_DESCRIPTOR, (rig.ramAt + ROOT_TABLE) | 0);
    for (const index of [0, 1]) mmu.setTransparent(index, 0);
    mmu.setStatus(0);
    mmu.setTranslationControl(TC);
    mmu.reconfigure(true);
  }

  physical(address: number): number {
    const page = address >>> PAGE_SHIFT;
    let frame = this.frames.get(page);
    if (frame === undefined) {
      // RAM is given out from its last page down.
      const lastPage = this.rig.ramAt + RAM_SIZE - PAGE_BYTES;
      frame =
        this.backing === 'ram'
          ? lastPage - 2 * this.dataFrames().length * PAGE_BYTES
          : DEVICE + 2 * this.frames.size * PAGE_BYTES;
      this.frames.set(page, frame);
      this.wipe(frame);
    }
    return frame + (address & PAGE_OFFSET_MASK);
  }

  /** Gives a page a frame that is no part of the data. */
  share(address: number, frame: number): void {
    this.frames.set(address >>> PAGE_SHIFT, frame);
  }

  map(address: number, writable: boolean): void {
    const frame = this.physical(address & ~PAGE_OFFSET_MASK);
    this.describe(address >>> PAGE_SHIFT, frame | PAGE_DESCRIPTOR | (writable ? 0 : WRITE_PROTECT));
    this.mmu.flushPage(0, 0, address);
  }

  unmap(address: number): void {
    this.describe(address >>> PAGE_SHIFT, 0);
    this.mmu.flushPage(0, 0, address);
  }

  /** What the pages of data in RAM hold, for comparison. */
  contents(): Buffer {
    const { ram, ramAt } = this.rig;
    return Buffer.concat(this.dataFrames().map((frame) => ram.reversedView(frame - ramAt, PAGE_BYTES)));
  }

  private dataFrames(): number[] {
    return [...this.frames.values()].filter((frame) => this.holdsData(frame));
  }

  private holdsData(frame: number): boolean {
    const offset = frame - this.rig.ramAt;
    return offset >= DATA_FRAMES && offset < RAM_SIZE;
  }

  private wipe(frame: number): void {
    if (this.holdsData(frame)) this.rig.ram.writeBytes(frame - this.rig.ramAt, this.blankPage);
  }

  private describe(page: number, descriptor: number): void {
    const { ram } = this.rig;
    const index = page >> 10;
    const table = this.tables.get(index) ?? FIRST_TABLE + this.tables.size * PAGE_BYTES;
    this.tables.set(index, table);
    ram.write(ROOT_TABLE + 4 * index, 4, (this.rig.ramAt + table) | TABLE_DESCRIPTOR);
    ram.write(table + 4 * (page & 0x3ff), 4, descriptor);
  }
}
