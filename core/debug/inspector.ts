import { rowsOf } from '../chipset/rows';
import type { Cpu } from '../cpu/cpu';
import { Decoder } from '../cpu/decoder';
import { disassemble } from '../cpu/disassembler';
import type { Instruction } from '../cpu/instruction';
import type { Sequencer } from '../cpu/sequencer';
import { InputError } from '../errors';
import type { Machine } from '../machine';
import { Direct, ON_THE_BUS } from '../memory/memory-map';
import { hex } from '../notation';
import { type MmuView, viewOf } from './mmu';
import { type Register, registersOf } from './registers';
import { SymbolTable } from './symbol-table';
import type { CodeLine } from './types';

/** A function code; or physical memory. */
export type MemorySpace = number | 'physical';

/** No MMU has smaller pages. */
const SMALLEST_PAGE = 256;
/** Code is decoded from its symbol's start, if that is this near, to show what leads up to an address. */
const LONGEST_LEAD = 0x4000;
const LINES_BEFORE = 4;

const UNREADABLE = Symbol('unreadable');

/** Looks at a machine. It reads memories alone, since reading a device may change it. */
export class Inspector {
  readonly cpu: Cpu;
  readonly mmu: MmuView;
  readonly registers: readonly Register[];

  private readonly decoder: Decoder;
  private symbolTable: SymbolTable | undefined;

  constructor(readonly machine: Machine) {
    this.cpu = (machine.processor as Sequencer).cpu;
    this.mmu = viewOf(this.cpu);
    this.registers = registersOf(this.cpu);
    this.decoder = new Decoder(rowsOf(this.cpu.chips));
  }

  get symbols(): SymbolTable {
    return (this.symbolTable ??= new SymbolTable(this.machine.boot.kernel));
  }

  /** Takes a symbol, a register's name or a hexadecimal number, with an offset if need be: `schedule+1c`. */
  addressOf(text: string): number {
    const terms = text.replace(/\s+/g, '').split(/(?=[+-])/);
    return (
      terms.reduce((sum, term) => sum + (term.startsWith('-') ? -1 : 1) * this.termOf(term.replace(/^[+-]/, '')), 0) >>>
      0
    );
  }

  /** A byte that is not mapped, or in no memory, is undefined. */
  read(address: number, length: number, space: MemorySpace): (number | undefined)[] {
    const { map } = this.machine;
    return this.placesOf(address, length, space).map((place) => {
      const offset = place === undefined ? ON_THE_BUS : map.offsetOf(place, Direct.Look);
      return offset === ON_THE_BUS ? undefined : map.packed.read(offset, 1);
    });
  }

  /** Whatever the page's protection. Writes nothing, and gives false, unless all of it is mapped to RAM. */
  write(address: number, bytes: Uint8Array, space: MemorySpace): boolean {
    const { map } = this.machine;
    const places = this.placesOf(address, bytes.length, space)
      .filter((place) => place !== undefined)
      .filter((place) => (map.regionAt(place)?.kind ?? 'rom') !== 'rom');
    if (places.length < bytes.length) return false;
    places.forEach((place, index) => map.packed.write(map.offsetOf(place, Direct.Look), 1, bytes[index]));
    this.machine.timed?.forgetMemory();
    return true;
  }

  instructionAt(address: number): Instruction | undefined {
    try {
      return this.decoder.decode((offset) => this.wordAt(address + offset));
    } catch (thrown) {
      if (thrown === UNREADABLE) return undefined;
      throw thrown;
    }
  }

  /** Fewer lines, where the code runs into what cannot be read. */
  codeAround(focus: number, count: number): CodeLine[] {
    const lines: CodeLine[] = [];
    for (let address = this.leadTo(focus); lines.length < count;) {
      const instruction = this.instructionAt(address);
      if (instruction === undefined) break;
      const words = Array.from({ length: instruction.length / 2 }, (_, index) =>
        hex(this.wordAt(address + 2 * index), 4),
      );
      const symbol = this.symbols.around(address);
      const label = symbol?.address === address ? symbol.name : undefined;
      lines.push({
        address,
        label,
        words: words.join(' '),
        text: disassemble(instruction, address, this.symbols.name),
      });
      address = (address + instruction.length) >>> 0;
    }
    return lines;
  }

  private leadTo(focus: number): number {
    const starts: number[] = [];
    let address = this.symbols.around(focus)?.address ?? focus;
    if (focus - address > LONGEST_LEAD) return focus;
    while (address < focus) {
      starts.push(address);
      address += this.instructionAt(address)?.length ?? Infinity;
    }
    return address === focus ? (starts.slice(-LINES_BEFORE)[0] ?? focus) : focus;
  }

  private wordAt(address: number): number {
    const [high, low] = this.read(address, 2, this.cpu.memory.programSpace);
    if (high === undefined || low === undefined) throw UNREADABLE;
    return (high << 8) | low;
  }

  /** The physical address of each byte that has one. */
  private placesOf(start: number, length: number, space: MemorySpace): (number | undefined)[] {
    let place: number | undefined;
    return Array.from({ length }, (_, index) => {
      const address = (start + index) >>> 0;
      if (index > 0 && address % SMALLEST_PAGE !== 0) place = place === undefined ? undefined : place + 1;
      else place = space === 'physical' ? address : this.mmu.search({ address, space, write: false }).physical;
      return place;
    });
  }

  private termOf(term: string): number {
    const name = term.toLowerCase().replace(/^sp$/, 'a7');
    const longs = this.registers.find((register) => register.name === name)?.read();
    const value = (longs?.length === 1 ? longs[0] : undefined) ?? this.symbols.addressOf(term);
    if (value !== undefined) return value;
    const digits = /^(?:\$|0x)?([\da-f]{1,8})$/i.exec(term)?.[1];
    if (digits === undefined)
      throw new InputError(`${JSON.stringify(term)} is no symbol, register or hexadecimal address.`);
    return parseInt(digits, 16);
  }
}
