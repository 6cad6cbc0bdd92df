/** Writes the function that runs one shape of instruction, and goes on to the next instruction. */
import { Flow } from '../../cpu/instruction';
import { Slot } from '../../cpu/registers';
import { PAGE_OFFSET_MASK } from '../../memory/layout';
import { FunctionBody } from '../../wasm/function-body';
import { i32, select, type Value } from '../../wasm/values';
import { BUDGET, DEPTH, padded, SERVICE, WHERE } from '../convention';
import { ALL_PARTS } from '../deferred-flags';
import { Routine, SERVICE_TYPE } from '../routines';
import { loadSlot, storeSlot } from '../slots';
import { mayEndDelayLoop, skipTurns } from './delay-loop';
import { CODE, DESCRIPTOR, descriptorAt, HANDLER, LONGEST_STEP, wordAt } from './descriptor';
import type { Shape, Variant } from './shapes';
import { Template } from './template';

const BUDGET_LEFT = i32.subtract(BUDGET, 1);

/** Whether an instruction here may run past its page, or has just been reached from the page before. */
export function isAtEdge(location: Value): Value {
  return i32.below(i32.and(i32.add(location, LONGEST_STEP - 2), PAGE_OFFSET_MASK), LONGEST_STEP);
}

/** `CODE` and `DESCRIPTOR` have been set for the location. */
export function runHandler(body: FunctionBody): void {
  body.tailCallIndirect(SERVICE_TYPE, WHERE, BUDGET, DEPTH, CODE, DESCRIPTOR, HANDLER);
}

export function handlerFor({ choosingBits, variants }: Shape): FunctionBody {
  const body = new FunctionBody(SERVICE.parameters.length);
  for (const variant of variants) {
    if (choosingBits === 0) {
      emitVariant(body, variant);
      return body;
    }
    body.if(i32.equal(i32.and(wordAt(CODE, 2), choosingBits), variant.instruction.extension));
    emitVariant(body, variant);
    body.end();
  }
  body.tailCall(Routine.Interpret, padded(WHERE, BUDGET, DEPTH));
  return body;
}

function emitVariant(body: FunctionBody, variant: Variant): void {
  const { instruction, emitter } = variant;
  const { row, flow, target } = instruction;
  // A kernel seldom traps itself.
  const supervisor = row.privileged ?? (emitter.changesPrivilege ? false : undefined);
  const template = new Template(body, supervisor);
  template.decode(variant);
  const result = emitter.emit(template, instruction);
  template.commit();
  const outcome = result && template.pin(result);
  template.flags.write(body, ALL_PARTS);
  const next = i32.add(WHERE, template.length);
  if (!outcome) return goOn(body, template.length);
  if (mayEndDelayLoop(instruction.opcode)) {
    body.if(outcome);
    skipTurns(template);
    body.end();
  }
  const address = flow === Flow.Branch ? template.locate(target, 0) : outcome;
  const location = emitter.changesPrivilege ? address : i32.or(address, template.mode);
  if (flow === Flow.Call) return emitCall(template, location, next);
  if (flow !== Flow.Return) {
    const chosen = flow === Flow.Branch ? select(outcome, location, next) : location;
    return body.tailCall(Routine.Arrive, padded(chosen, BUDGET_LEFT, DEPTH));
  }
  storeSlot(body, Slot.Budget, BUDGET_LEFT);
  body.return(location);
}

function goOn(body: FunctionBody, length: Value): void {
  body.set(WHERE, i32.add(WHERE, length));
  body.set(CODE, i32.subtract(CODE, length));
  body.set(BUDGET, BUDGET_LEFT);
  const pause = body.block();
  for (const condition of [i32.isZero(BUDGET), isAtEdge(WHERE)]) body.branchRarely(condition, pause);
  body.set(DESCRIPTOR, descriptorAt(CODE));
  runHandler(body);
  body.end();
  body.tailCall(Routine.Arrive, padded(WHERE, BUDGET, DEPTH));
}

/** As in compiled code, the guest's call is the host's, and one that comes back elsewhere unwinds the host's stack. */
function emitCall({ body, scratch }: Template, location: Value, next: Value): void {
  body.call(Routine.Arrive, padded(location, BUDGET_LEFT, i32.add(DEPTH, 1)));
  body.pop(scratch);
  body.ifRarely(i32.unequal(scratch, next));
  body.return(scratch);
  body.end();
  body.tailCall(Routine.Arrive, padded(scratch, loadSlot(Slot.Budget), DEPTH));
}
