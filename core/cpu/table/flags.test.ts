/** The compiler leaves out flags that no later row reads, and keeps those that a row does not write. */
import { expect, test } from 'vitest';
import { Random } from '../../../tests/conformance/random';
import { Flow } from '../instruction';
import { Mode } from '../operand';
import { DEVICE, flagsOf, Rig } from '../testing';
import { allForms, type Form } from '../testing/forms';

const TRIALS = 12;
const LIMITS = [0, 0, 0, 0, 0x20, 0x80, 0x100, 0x8000, 0x1_0000, 0x8000_0000];

const rig = new Rig('interpreter');
const random = new Random(1);
const awkward = () => (random.oneIn(3) ? random.long() : random.pick(LIMITS) + random.pick([-1, 0, 0, 1]));

/** The flags and all else that an instruction leaves. An exception stacks the flags, as the compiler knows. */
function outcome(
  { words, instruction }: Form,
  data: number[],
  fill: number,
  ccr: number,
): { flags: number; rest: string } {
  rig.reset();
  rig.bus.forget();
  rig.bus.blank = (address) => (address & 1 ? fill & 0xff : (fill >> 8) & 0xff);
  rig.cpu.slots.set(data);
  rig.execute(words, { sr: (instruction.row.privileged ? 0x2700 : 0) | ccr, usp: DEVICE });
  const { cpu, vector } = rig;
  const registers = cpu.slots.subarray(0, 16);
  return { flags: cpu.flags.ccr, rest: JSON.stringify([[...registers], cpu.pc, cpu.sr >> 8, vector, rig.bus.cycles]) };
}

test('no row reads or writes a flag that it does not name', () => {
  const problems = new Set<string>();
  // An addressing mode has no bearing on flags, so the forms that need no words for theirs will do.
  const forms = allForms(rig.cpu, 1).filter(({ instruction: { row, source, target }, text }) => {
    const simple = !row.bits.includes('e') || [source, target].every(({ mode }) => mode <= Mode.Indirect);
    // These would find the frames of earlier trials.
    return simple && !(row.privileged && /sp\b|^rte/.test(text));
  });
  expect(forms.length).toBeGreaterThan(500);
  for (const form of forms) {
    const { name, reads = '', writes = '' } = form.instruction.row;
    for (let trial = 0; trial < TRIALS; trial++) {
      const data = Array.from({ length: 15 }, (_, slot) => (slot < 8 ? awkward() : DEVICE + (slot << 12)));
      // An address error, like any fault, shows the flags as they were.
      const fill = form.instruction.flow === Flow.Return ? awkward() & ~1 : awkward();
      const ccr = random.below(32);
      const first = outcome(form, data, fill, ccr);
      const second = outcome(form, data, fill, ccr ^ (0x1f & ~flagsOf(reads)));
      if (((first.flags ^ ccr) & ~flagsOf(writes)) !== 0) problems.add(`${name} writes more than '${writes}'`);
      if (first.rest !== second.rest || ((first.flags ^ second.flags) & flagsOf(writes)) !== 0) {
        problems.add(`${name} reads more than '${reads}'`);
      }
    }
  }
  expect([...problems]).toEqual([]);
});
