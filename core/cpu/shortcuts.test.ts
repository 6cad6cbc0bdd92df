import { expect, test } from 'vitest';
import { rowsOf } from '../chipset/rows';
import { PAGE_BYTES } from '../memory/layout';
import { Seeded } from '../testing/seeded';
import { Decoder } from './decoder';
import { disassemble } from './disassembler';
import { type Instruction, Shortcut } from './instruction';
import { Slot } from './registers';
import { Shortcuts } from './shortcuts';
import { CODE, DATA, Rig } from './testing';

const DATA_BYTES = 2 * PAGE_BYTES;
const EDGES = [0, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, 0xffff, 0x7fff_ffff, 0x8000_0000, -1];

function stateOf({ cpu }: Rig) {
  return [cpu.pc, cpu.sr, ...cpu.slots.subarray(0, Slot.Sp + 1)].join();
}

test('every first word that has a shortcut does by it what its instruction does, or nothing at all', () => {
  const random = new Seeded(68_030);
  const rigs = [new Rig('interpreter'), new Rig('interpreter')];
  const [quick, plain] = rigs;
  const decoder = new Decoder(rowsOf(plain.cpu.chips));
  const shortcuts = new Shortcuts(quick.cpu);
  const data = Uint8Array.from({ length: DATA_BYTES }, () => random.pick([0, 0x80, 0xff, random.below(0x100)]));
  for (const { ram, cpu } of rigs) {
    for (const page of [DATA, DATA + PAGE_BYTES]) cpu.memory.write(page, 1, 0);
    ram.writeBytes(DATA, data);
  }
  const value = () => random.pick([random.long(), random.value(), random.pick(EDGES)]);
  const pointer = () =>
    random.pick([DATA + random.below(DATA_BYTES), DATA + PAGE_BYTES + 4 - random.below(8), value()]);

  /** Gives whether the shortcut took it. */
  function compare(instruction: Instruction): boolean {
    const registers = Array.from({ length: 16 }, (_, register) => (register < Slot.A0 ? value() : pointer()));
    const ccr = random.below(32);
    for (const { cpu } of rigs) {
      cpu.slots.set(registers);
      cpu.flags.ccr = ccr;
      cpu.instructionPc = cpu.pc = CODE;
      cpu.slots[Slot.Budget] = 1;
    }
    shortcuts.run([instruction]);
    const taken = quick.cpu.slots[Slot.Budget] === 0;
    if (taken) {
      plain.cpu.journal.begin();
      plain.cpu.pc += instruction.length;
      instruction.execute(plain.cpu, instruction);
    }
    const [actual, expected] = rigs.map(({ ram }) => ram.reversedView(DATA, DATA_BYTES));
    if (stateOf(quick) !== stateOf(plain) || Buffer.compare(actual, expected) !== 0)
      expect.fail(`${disassemble(instruction, CODE)} with ${registers} and CCR ${ccr} ends otherwise`);
    return taken;
  }

  const taken = new Set<string>();
  for (let opcode = 0; opcode <= 0xffff; opcode++) {
    const word = () => random.pick([random.below(64) - 32, value()]) & 0xffff;
    const instruction = decoder.decode((offset) => (offset === 0 ? opcode : word()));
    if (instruction.shortcut === Shortcut.None) continue;
    for (let turn = 0; turn < 2; turn++) if (compare(instruction)) taken.add(Shortcut[instruction.shortcut]);
  }
  const kinds = Object.values(Shortcut).filter((name) => typeof name === 'string' && name !== 'None');
  expect([...taken].sort()).toEqual(kinds.sort());
});
