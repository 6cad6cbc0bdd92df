import { Space } from '../cpu/registers';
import type { MemoryMap } from '../memory/memory-map';
import type { Size } from '../memory/ram';
import { lowBytes } from '../memory/sizes';
import { AUTOVECTOR, BUS_ERROR, SPURIOUS, type SystemBus } from '../memory/system-bus';
import { type BoardPorts, bytesInCycle, type Port } from './ports';
import { type BusCycle, type BusListener, type CycleKind, TransferLog } from './transfer';

/** A board's bus, which can say whose an address is. */
export interface NamedBus extends SystemBus {
  nameAt(address: number): string;
}

export const ASYNCHRONOUS_CLOCKS = 3;
export const SYNCHRONOUS_CLOCKS = 2;

/** In CPU space (MC68020 User's Manual, 5.4). */
const INTERRUPT_ACKNOWLEDGE = 0xffff_fff1;

/** Cuts transfers into bus cycles, and counts their clocks. It moves no data itself. */
export class BusController implements SystemBus {
  readonly operands = new TransferLog();
  readonly fetches = new TransferLog();
  /** The log that cycles go to. */
  log = this.operands;
  /** The RMC pin. */
  locked = false;
  listener: BusListener | undefined = undefined;

  constructor(
    private readonly board: NamedBus,
    readonly ports: BoardPorts,
    private readonly map: MemoryMap,
    /** The clocks of the processor's fastest cycle. */
    private readonly shortestCycle: number,
  ) {}

  portAt(address: number): Port {
    const { ram, parts, usual } = this.ports;
    return this.map.regionAt(address) === this.map.main ? ram : (parts[this.board.nameAt(address)] ?? usual);
  }

  clocksOf({ synchronous, waitStates }: Port): number {
    return (synchronous ? this.shortestCycle : ASYNCHRONOUS_CLOCKS) + waitStates;
  }

  /**
   * The cycles that have moved `data`, which is unsigned; or the one that found nothing, if it is `BUS_ERROR`. The SIZ
   * pins also count `later` bytes of the operand, in the next long.
   */
  run(
    kind: CycleKind,
    space: number,
    address: number,
    bytes: number,
    data: number,
    port: Port,
    later: number = 0,
  ): void {
    if (data === BUS_ERROR) {
      const { timeout } = this.ports;
      return this.cycle(kind, space, address, bytes, later, 0, timeout, 'bus error');
    }
    for (let left = bytes; left > 0;) {
      const at = (address + bytes - left) >>> 0;
      const halt = port.halts?.(at);
      this.cycle(kind, space, at, left, later, data, port, halt ? (halt.retry ? 'retry' : 'halt') : 'done');
      if (halt) this.log.open.lingers = halt.clocks;
      if (!halt?.retry) left -= bytesInCycle(port, at, left);
    }
  }

  /** A read that fills a cache entry: the operand's own cycles, then any that its long still needs (6.1.3.1). */
  runFill(
    kind: CycleKind,
    space: number,
    address: number,
    bytes: number,
    long: number,
    port: Port,
    later: number,
  ): void {
    if (long === BUS_ERROR) return this.run(kind, space, address, bytes, long, port, later);
    const offset = address & 3;
    const entry = address - offset;
    this.run(kind, space, address, bytes, long >>> (8 * (4 - offset - bytes)), port, later);
    // A port gives its whole width, whatever was asked of it.
    const from = offset & -port.bytes;
    const to = (offset + bytes + port.bytes - 1) & -port.bytes;
    if (to < 4) this.run(kind, space, entry + to, 4 - to, long, port);
    if (from > 0) this.run(kind, space, entry, from, long >>> (8 * (4 - from)), port);
  }

  /** One of the longs that follow the first of a burst. The processor does not wait for it. */
  runBurst(space: number, address: number, data: number, { waitStates }: Port): void {
    const { open } = this.log;
    const clocks = 1 + waitStates;
    if (this.listener) {
      const moved = { size: 4, portBytes: 4, bytes: 4, data, locked: false, end: 'done' } as const;
      (open.cycles ??= []).push({ clock: open.clocks + open.lingers, clocks, kind: 'burst', space, address, ...moved });
    }
    open.lingers += clocks;
  }

  /** A table search keeps the bus locked, and the processor waiting. */
  runSearch(kind: 'search' | 'update', address: number, data: number): void {
    const { locked, log } = this;
    this.locked = true;
    this.run(kind, Space.SupervisorData, address, 4, data, this.portAt(address));
    this.locked = locked;
    log.open.searchClocks = log.open.clocks;
  }

  /** The word that takes BKPT's place, if anything answers. */
  acknowledgeBreakpoint(breakpoint: number): number | undefined {
    const word = this.ports.acknowledgeBreakpoint?.(breakpoint);
    this.acknowledge('breakpoint', breakpoint << 2, 2, word ?? BUS_ERROR);
    return word;
  }

  acknowledgeInterrupt(level: number): number {
    const answer = this.board.acknowledgeInterrupt(level);
    const data = answer === SPURIOUS ? BUS_ERROR : answer === AUTOVECTOR ? 0 : answer & 0xff;
    this.acknowledge('interrupt', (INTERRUPT_ACKNOWLEDGE | (level << 1)) >>> 0, 1, data);
    return answer;
  }

  read(address: number, size: Size): number {
    return this.board.read(address, size);
  }

  write(address: number, size: Size, value: number): boolean {
    return this.board.write(address, size, value);
  }

  resetDevices(): void {
    this.board.resetDevices();
  }

  private acknowledge(kind: CycleKind, address: number, bytes: number, data: number): void {
    this.run(kind, Space.Cpu, address, bytes, data, this.ports.usual);
    this.log.close(false);
  }

  private cycle(
    kind: CycleKind,
    space: number,
    address: number,
    left: number,
    later: number,
    operand: number,
    port: Port,
    end: BusCycle['end'],
  ): void {
    const { open } = this.log;
    const clock = open.clocks + open.lingers;
    const clocks = this.clocksOf(port);
    open.clocks = clock + clocks;
    open.lingers = 0;
    if (!this.listener) return;
    const bytes = bytesInCycle(port, address, left);
    const data = lowBytes(operand >>> (8 * (left - bytes)), bytes);
    const pins = { space, address, size: left + later, portBytes: port.bytes, locked: this.locked };
    (open.cycles ??= []).push({ clock, clocks, kind, ...pins, bytes, data, end });
  }
}
