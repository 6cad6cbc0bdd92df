/**
 * The interpreter spends most of its time on getting to an instruction's semantics, not in them. This one loop runs the
 * commonest forms with no call, and stops short of anything else: a miss, a device, a change of page.
 */
import { PAGE_BYTES, PAGE_OFFSET_MASK } from '../memory/layout';
import type { Size } from '../memory/ram';
import { signExtend } from './bits';
import type { Cpu } from './cpu';
import { conditionOf, type Execute, type Instruction, Shortcut } from './instruction';
import * as integer from './instructions/arithmetic';
import { branchIf } from './instructions/flow';
import { and, exclusiveOr, or } from './instructions/logic';
import { clear, move, moveAddress } from './instructions/move';
import { Mode, type Operand } from './operand';
import { Slot } from './registers';
import { entryOf, isDirect, loadDirect, storeDirect, tableFor } from './translation-cache';

const SHORTCUTS = new Map<Execute, Shortcut>([
  [move, Shortcut.Move],
  [clear, Shortcut.Move],
  [moveAddress, Shortcut.MoveAddress],
  [integer.add, Shortcut.Add],
  [integer.subtract, Shortcut.Subtract],
  [integer.compare, Shortcut.Compare],
  [integer.test, Shortcut.Test],
  [integer.addAddress, Shortcut.AddAddress],
  [integer.subtractAddress, Shortcut.SubtractAddress],
  [integer.compareAddress, Shortcut.CompareAddress],
  [and, Shortcut.And],
  [or, Shortcut.Or],
  [exclusiveOr, Shortcut.ExclusiveOr],
  [branchIf, Shortcut.Branch],
]);

/** The operands that an instruction lacks read as an immediate 0. */
export function shortcutFor(execute: Execute, source: Operand, target: Operand, size: Size): Shortcut {
  const shortcut = SHORTCUTS.get(execute) ?? Shortcut.None;
  if (shortcut === Shortcut.Branch) return (target.value & 1) === 0 ? shortcut : Shortcut.None;
  const isPlain = ({ mode, register }: Operand, last: Mode): boolean =>
    mode <= last && !(size === 1 && register === Slot.Sp);
  if (!isPlain(source, Mode.PostIncrement)) return Shortcut.None;
  if (target.mode === Mode.Register || shortcut === Shortcut.Test) return shortcut;
  // A store may yet miss, so its source must not have stepped.
  const stores = shortcut === Shortcut.Move && source.mode !== Mode.PostIncrement && isPlain(target, Mode.PreDecrement);
  return stores ? Shortcut.Store : Shortcut.None;
}

export class Shortcuts {
  private readonly longs: Int32Array;
  private readonly view: DataView;

  constructor(private readonly cpu: Cpu) {
    const { buffer } = cpu.memory.physical.map.arena.memory;
    this.longs = new Int32Array(buffer);
    this.view = new DataView(buffer);
  }

  /** `instructions` are those of the PC's page. */
  run(instructions: readonly (Instruction | undefined)[]): void {
    const { cpu, longs, view } = this;
    const { slots, flags } = cpu;
    const readTable = tableFor(cpu.memory.dataSpace, false);
    const writeTable = tableFor(cpu.memory.dataSpace, true);
    const page = cpu.pc & ~PAGE_OFFSET_MASK;
    const budget = slots[Slot.Budget];
    let offset = cpu.pc & PAGE_OFFSET_MASK;
    let count = 0;
    for (; count < budget && offset >= 0 && offset < PAGE_BYTES; count++) {
      const instruction = instructions[offset >> 1];
      if (instruction === undefined || instruction.shortcut === Shortcut.None) break;
      const { shortcut, size, source, target } = instruction;
      if (shortcut === Shortcut.Branch) {
        offset += flags.test(conditionOf(instruction)) ? target.value : instruction.length;
        continue;
      }

      let value = source.value;
      if (source.mode === Mode.Register) value = signExtend(slots[source.register], size);
      else if (source.mode !== Mode.Immediate) {
        const address = (slots[source.register] + value) | 0;
        const entry = longs[readTable + entryOf(address)];
        if (!isDirect(entry, address, size)) break;
        value = loadDirect(view, entry, address, size);
        if (source.mode === Mode.PostIncrement) slots[source.register] = address + size;
      }

      const { register } = target;
      if (shortcut === Shortcut.Store) {
        const address = (slots[register] + (target.mode === Mode.PreDecrement ? -size : target.value)) | 0;
        const entry = longs[writeTable + entryOf(address)];
        if (!isDirect(entry, address, size)) break;
        storeDirect(view, entry, address, size, value);
        if (target.mode >= Mode.PostIncrement)
          slots[register] = address + (target.mode === Mode.PostIncrement ? size : 0);
        flags.setLogic(value);
      } else if (shortcut === Shortcut.Test) flags.setLogic(value);
      else operate(cpu, shortcut, register, size, value);
      offset += instruction.length;
    }
    cpu.pc = (page + offset) | 0;
    slots[Slot.Budget] = budget - count;
  }
}

/** With a register for its target. */
function operate(cpu: Cpu, shortcut: Shortcut, register: number, size: Size, value: number): void {
  const { slots, flags } = cpu;
  const before = slots[register];
  let result = value;
  switch (shortcut) {
    case Shortcut.MoveAddress:
      slots[register] = value;
      return;
    case Shortcut.AddAddress:
      slots[register] = before + value;
      return;
    case Shortcut.SubtractAddress:
      slots[register] = before - value;
      return;
    case Shortcut.Compare:
    case Shortcut.CompareAddress:
      return flags.setCompare(before, value, shortcut === Shortcut.Compare ? size : 4);
    case Shortcut.Add:
      result = signExtend(before + value, size);
      flags.setAdd(value, result, size);
      break;
    case Shortcut.Subtract:
      result = (before - value) | 0;
      flags.setSubtract(before, value, size);
      break;
    default:
      if (shortcut === Shortcut.And) result &= before;
      else if (shortcut === Shortcut.Or) result |= before;
      else if (shortcut === Shortcut.ExclusiveOr) result ^= before;
      flags.setLogic(signExtend(result, size));
  }
  cpu.setRegister(register, size, result);
}
