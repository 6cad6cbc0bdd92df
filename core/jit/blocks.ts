/** Finds the blocks of a region: the code of one page that has run, and that a seed leads to without a call. */
import { Flow, type Instruction } from '../cpu/instruction';
import { Mode, type Operand } from '../cpu/operand';
import { ALL_PARTS, partsOf } from './deferred-flags';
import type { Emitter } from './emitters/emitter';
import { emitterFor } from './emitters';

/** V8's optimiser takes more than linear time. */
export const REGION_INSTRUCTIONS = 500;

export interface Step {
  readonly offset: number;
  readonly instruction: Instruction;
  /** Absent for an instruction that is interpreted. */
  readonly emitter: Emitter | undefined;
}

export interface Block {
  readonly offset: number;
  readonly steps: Step[];
  /** Those inside the region. */
  readonly successors: Block[];
  incoming: number;
  /** It can be entered from outside the region. */
  isEntry: boolean;
}

/** A page of code, by offsets. */
export interface CodeSource {
  /** Whether a place that a branch leads to has run often enough. */
  isWanted(offset: number): boolean;
  instructionAt(offset: number): Instruction | undefined;
}

/** The offset that a compiled branch or jump names. */
export function labelOf({ offset, instruction: { flow, target }, emitter }: Step): number | undefined {
  const isLabel =
    emitter !== undefined && target.mode === Mode.Relative && (flow === Flow.Branch || flow === Flow.Jump);
  return isLabel ? offset + target.value : undefined;
}

export function offsetAfter({ offset, instruction }: Step): number {
  return offset + instruction.length;
}

function nextOf({ offset, instruction: { flow, length } }: Step): number | undefined {
  return flow === Flow.Jump || flow === Flow.Return ? undefined : offset + length;
}

/** Other code runs meanwhile, so nothing is known afterwards. */
export function callsOut({ instruction, emitter }: Step): boolean {
  return emitter === undefined || instruction.flow === Flow.Call;
}

/** Gives the blocks by their offsets. */
export function findBlocks(
  source: CodeSource,
  seed: number,
  supervisor: boolean,
  longestBlock: number,
): Map<number, Block> {
  const steps = new Map<number, Step>();
  const leaders = new Set([seed]);
  for (const leader of leaders) {
    for (let offset = leader, count = 1; steps.size < REGION_INSTRUCTIONS; count++) {
      if (steps.has(offset)) {
        leaders.add(offset);
        break;
      }
      const instruction = source.instructionAt(offset);
      if (instruction === undefined) break;
      const step = { offset, instruction, emitter: emitterFor(instruction, supervisor) };
      steps.set(offset, step);
      offset += instruction.length;
      const runsOn = instruction.flow === Flow.Next && !callsOut(step);
      if (runsOn && count < longestBlock) continue;
      for (const successor of [nextOf(step), labelOf(step)]) {
        if (successor !== undefined && (runsOn || source.isWanted(successor))) leaders.add(successor);
      }
      break;
    }
  }

  const blocks = new Map<number, Block>();
  for (const offset of leaders) {
    const run: Step[] = [];
    for (let step = steps.get(offset); step !== undefined;) {
      run.push(step);
      const next = step.instruction.flow === Flow.Next && !callsOut(step) ? nextOf(step) : undefined;
      step = next === undefined || leaders.has(next) ? undefined : steps.get(next);
    }
    if (run.length > 0)
      blocks.set(offset, { offset, steps: run, successors: [], incoming: 0, isEntry: offset === seed });
  }
  for (const block of blocks.values()) connect(block, blocks);
  return blocks;
}

function connect(block: Block, blocks: ReadonlyMap<number, Block>): void {
  const last = block.steps[block.steps.length - 1];
  for (const offset of [labelOf(last), nextOf(last)]) {
    const successor = offset === undefined ? undefined : blocks.get(offset);
    if (successor === undefined) continue;
    block.successors.push(successor);
    successor.incoming++;
    // The call may not come back this way: the host's stack is unwound now and then.
    if (callsOut(last)) successor.isEntry = true;
  }
}

const isInMemory = (operand: Operand): boolean => operand.mode > Mode.Immediate;

/** The parts of the condition codes that must be exact as a block begins: a reader needs them, and so does any exit. */
export function flagsNeededBy(block: Block): number {
  let needed = 0;
  let undecided = ALL_PARTS;
  for (const { instruction, emitter } of block.steps) {
    const { row, source, target } = instruction;
    if (!emitter?.simple || isInMemory(source) || isInMemory(target)) break;
    needed |= undecided & partsOf(row.reads);
    undecided &= ~partsOf(row.writes);
  }
  return needed | undecided;
}
