/** Random supervisor code, with forged frames and wild translation tables, on both engines side by side. */
import { expect } from 'vitest';
import { Random } from '../../../tests/conformance/random';
import { rowsOf } from '../../chipset/rows';
import type { PagedMmu } from '../../mmu/paged-mmu';
import { fillPattern } from './forms';
import { ENGINES, type Layout, longWords, RAM_SIZE, Rig, RTE } from './rig';

/**
 * The code, the data, the vectors and the stacks are all in here, on top of one another. It begins RAM that starts
 * at 0, and otherwise ends it. Where there is ROM, half of the code lies in that.
 */
const ARENA = 0x8000;
const LONGEST_SLICE = 60;
/** 4 KiB and 256 bytes. The top bits of an address are ignored, so that stray ones lead somewhere. */
const SOUND_TCS = [0x80cf_5000, 0x808f_4500, 0x81cf_2300];

export interface Harm {
  instructions: number;
  halts: number;
  readonly vectors: Set<number>;
}

export const rigsWith = (layout?: Layout) => ENGINES.map((engine) => new Rig(engine, { layout }));

/** Fails if either engine throws, or if they ever differ. One that hangs fails by the test's time limit. */
export function runHostileCode(seed: number, slices: number, rigs = rigsWith()): Harm {
  const random = new Random(seed);
  const rows = rowsOf(rigs[0].cpu.chips);
  const harm: Harm = { instructions: 0, halts: 0, vectors: new Set() };
  const word = () => random.below(0x1_0000);
  const { ramAt } = rigs[0];
  const hasRom = rigs[0].code !== rigs[0].ram;
  /** From the start of RAM. */
  const first = hasRom ? RAM_SIZE - ARENA : 0;
  const place = () => ramAt + first + (random.below(ARENA) & ~1);
  const codePlace = () => (hasRom && random.oneIn(2) ? random.below(ARENA) & ~1 : place());
  const load = (rig: Rig, address: number, words: readonly number[]) =>
    words.forEach((each, index) => {
      const at = (address + 2 * index) >>> 0;
      rig.load(at >= ramAt ? at - ramAt : at, [each], at >= ramAt ? rig.ram : rig.code);
    });
  const value = () => random.pick([place, place, place, () => random.long(), () => random.between(-2, 2)])();

  function someWords(count: number): number[] {
    const words: number[] = [];
    while (words.length < count) {
      const { bits, extension } = random.pick(rows);
      if (random.oneIn(4)) words.push(word());
      else words.push(...[bits, extension ?? []].flat().map((pattern) => fillPattern(pattern, {}, random)));
    }
    return words;
  }

  /** Its internal words are random, but it claims to have suspended the instruction at its PC. */
  function forgedFrame(pc: number): number[] {
    const frame = Array.from({ length: 46 }, () => (random.oneIn(2) ? random.below(4) * 0x101 : word()));
    frame.splice(0, 4, word(), ...longWords(pc), random.pick([0xa008, 0xb008, 0xb008, 0x1000, 0x9000]));
    frame.splice(0x14 / 2, 2, ...longWords(pc));
    frame[0x36 / 2] &= 0x0fff;
    return frame;
  }

  function upset(): (rig: Rig) => void {
    const [pc, stack, target] = [codePlace(), (0x400 + place()) >>> 0, codePlace()];
    const forging = random.oneIn(6);
    const [code, frame] = forging ? [[RTE], forgedFrame(target)] : [someWords(16), []];
    const vectors = Array.from({ length: 64 }, codePlace);
    const registers = Array.from({ length: 15 }, value);
    const tc = random.oneIn(3) ? random.pick(SOUND_TCS) : 0;
    const root = random.oneIn(2)
      ? [0x7fff_0001, (ramAt + first) & ~0x1_ffff]
      : [0x7fff_0002 + random.below(2), place() | 0];
    const transparent = random.oneIn(2) ? 0x00ff_8143 : random.long();
    const sr = 0x2000 | (word() & (random.oneIn(8) ? 0xffff : 0x171f));
    const level = random.oneIn(8) ? random.below(8) : 0;
    return (rig) => {
      const mmu = rig.cpu.mmu as PagedMmu;
      rig.reset();
      rig.bus.forget();
      rig.loadLongs(first, ...vectors);
      load(rig, stack, frame);
      load(rig, pc, code);
      rig.set({ sr, pc, vbr: ramAt + first, usp: stack, isp: stack, msp: stack });
      rig.cpu.slots.set(registers);
      for (const pointer of [mmu.crp, mmu.srp]) mmu.setRoot(pointer, root[0], root[1]);
      mmu.setTransparent(0, transparent);
      mmu.setTranslationControl(tc);
      mmu.reconfigure(true);
      rig.processor.setInterruptLevel(level);
    };
  }

  const contents = someWords(ARENA / 2);
  for (const rig of rigs) for (const address of [0, ramAt + first]) load(rig, address, contents);
  for (let slice = 0; slice < slices; slice++) {
    rigs.forEach(upset());
    const count = random.between(1, LONGEST_SLICE);
    const [reference, compiled] = rigs.map(({ processor, bus, ram }) => {
      processor.run(count);
      const state = JSON.stringify([Object.values(processor.parts).map((part) => part.save()), bus.cycles]);
      return { state, memory: ram.reversedView(hasRom ? first - ARENA : 0, 2 * ARENA) };
    });
    expect(compiled.state, `seed ${seed}, slice ${slice}`).toBe(reference.state);
    expect(Buffer.compare(compiled.memory, reference.memory), `memory: seed ${seed}, slice ${slice}`).toBe(0);
    const { processor, ram, registers } = rigs[0];
    harm.instructions = processor.instructions;
    if (processor.doubleFault) harm.halts++;
    else if (ram.contains(registers.a7 - ramAt, 8))
      harm.vectors.add((ram.read(registers.a7 - ramAt + 6, 2) & 0xfff) / 4);
  }
  return harm;
}
