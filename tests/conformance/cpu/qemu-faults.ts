import type { Instruction } from '../../../core/cpu/instruction';
import { OFFSET_IN_REGISTER } from '../../../core/cpu/instructions/bit-field';
import { highRegisterOf, QUAD } from '../../../core/cpu/instructions/multiply';
import { Mode, NO_REGISTER } from '../../../core/cpu/operand';
import { Slot } from '../../../core/cpu/registers';

/** What QEMU 7.2 lacks or gets wrong, by mnemonic. Hatari checks all of these. */
const FAULTS: readonly [RegExp, (instruction: Instruction) => boolean][] = [
  [/^(CMP2|CHK2|CAS2|PACK|UNPK)$/, () => true],
  // Digits above 9. The sequences have decimal arithmetic with proper ones.
  [/BCD$/, () => true],
  // It takes the kind of a shift in memory from the wrong bit.
  [/^[AL]S[LR]$/, ({ target }) => target.mode !== Mode.Register],
  // It steps A7 by one for a byte.
  [/^(TAS|CAS|ADDX|SUBX)$/, ({ source, target }) => source.register === Slot.Sp || target.register === Slot.Sp],
  [/^UNLK$/, ({ target }) => target.register === Slot.Sp],
  [/^BFFFO$/, ({ target, extension }) => target.mode === Mode.Register && (extension & OFFSET_IN_REGISTER) !== 0],
  // It loses the index of an address that has no base.
  [/./, ({ source, target }) => [source, target].some((it) => it.mode === Mode.Indexed && it.register === NO_REGISTER)],
  // One register for two results.
  [/^(MUL|DIV)/, ({ target, extension }) => (extension & QUAD) !== 0 && highRegisterOf(extension) === target.register],
];

export function suitsQemu(instruction: Instruction): boolean {
  return !FAULTS.some(([name, isWrong]) => name.test(instruction.row.name) && isWrong(instruction));
}
