/** Writes the runtime's module. It is the same for every machine, so the build runs this once: see `build/wasm.ts`. */
import { Flow } from '../../cpu/instruction';
import { Slot } from '../../cpu/registers';
import { DIRECT, linkTable } from '../../cpu/translation-cache';
import {
  ENTRY_BITS,
  ENTRY_TABLES,
  HEAT,
  HEAT_BYTES,
  PAGE_BYTES,
  PAGE_OFFSET_MASK,
  STEPPER_DESCRIPTORS,
} from '../../memory/layout';
import { FunctionBody } from '../../wasm/function-body';
import { ModuleBuilder } from '../../wasm/module-builder';
import { constant, i32, local, type Value } from '../../wasm/values';
import {
  BUDGET,
  DEEPEST,
  DEPTH,
  ENTRY,
  ENTRY_NUMBER_SHIFT,
  entryOffset,
  FUNCTION_PLACES,
  padded,
  REGION,
  SERVICE,
  SUPERVISOR_LOCATION,
  UNCOUNTED_SHIFT,
  WHERE,
} from '../convention';
import { REGION_TYPE, Routine } from '../routines';
import { loadSlot, storeSlot } from '../slots';
import { CODE, DESCRIPTOR, descriptorAt, LONGEST } from '../stepper/descriptor';
import { handlerFor, isAtEdge, runHandler } from '../stepper/handlers';
import { findShapes } from '../stepper/shapes';

const MODE = i32.and(WHERE, SUPERVISOR_LOCATION);
const OFFSET = i32.and(WHERE, PAGE_OFFSET_MASK - 1);
const ONWARDS = padded(WHERE, BUDGET, DEPTH);
const FROM_SLOTS = padded(loadSlot(Slot.Location), loadSlot(Slot.Budget), DEPTH);
const LINKS = linkTable(false) * 4;

/** The location's entry in the link table of a privilege level, as an offset from `LINKS`. */
function linkAt(mode: Value): Value {
  return i32.add(entryOffset(WHERE), i32.multiply(mode, linkTable(true) * 4 - LINKS));
}

/** From the start of the entry tables. */
function entryPlace(link: Value): Value {
  return i32.add(i32.load(link, LINKS + 4), i32.shiftLeft(OFFSET, 1));
}

function compiledEntry(link: Value): Value {
  return i32.load(entryPlace(link), ENTRY_TABLES);
}

function hasEntry(link: Value): Value {
  const bits = i32.load(i32.and(i32.shiftRight(entryPlace(link), 5), ~3), ENTRY_BITS);
  return i32.and(i32.shiftRight(bits, i32.shiftRight(WHERE, 1)), 1);
}

function runRegion(body: FunctionBody, entry: Value): void {
  const page = i32.and(WHERE, ~PAGE_OFFSET_MASK);
  const place = i32.and(entry, FUNCTION_PLACES - 1);
  body.tailCallIndirect(REGION_TYPE, page, BUDGET, DEPTH, i32.shiftRight(entry, ENTRY_NUMBER_SHIFT), place);
}

function leaveIf(body: FunctionBody, condition: Value, routine: Routine): void {
  body.ifRarely(condition);
  body.tailCall(routine, ONWARDS);
  body.end();
}

function returnIf(body: FunctionBody, ...conditions: Value[]): void {
  for (const condition of conditions) {
    body.ifRarely(condition);
    storeSlot(body, Slot.Budget, BUDGET);
    body.return(WHERE);
    body.end();
  }
}

function findCode(body: FunctionBody, link: Value): void {
  body.set(CODE, i32.load(link, LINKS));
  leaveIf(body, i32.isZero(i32.and(CODE, DIRECT)), Routine.Locate);
  body.set(CODE, i32.subtract(CODE, i32.and(WHERE, ~SUPERVISOR_LOCATION)));
}

/** The host gets the location and the budget in their slots, and gives them back there. */
function askHost(body: FunctionBody, routine: Routine, ...values: Value[]): Value {
  const answer = body.addLocal();
  storeSlot(body, Slot.Location, WHERE);
  storeSlot(body, Slot.Budget, BUDGET);
  body.call(routine, padded(...values));
  body.pop(answer);
  return answer;
}

function follow(body: FunctionBody, flow: Value): void {
  body.if(i32.equal(flow, Flow.Return));
  body.return(loadSlot(Slot.Location));
  body.end();
  body.if(i32.equal(flow, Flow.Call));
  storeSlot(body, Slot.Location, callArrive(body, i32.add(DEPTH, 1)));
  body.end();
  body.tailCall(Routine.Arrive, FROM_SLOTS);
}

function callArrive(body: FunctionBody, depth: Value): Value {
  const location = body.addLocal();
  body.call(Routine.Arrive, padded(loadSlot(Slot.Location), loadSlot(Slot.Budget), depth));
  body.pop(location);
  return location;
}

function dispatch(body: FunctionBody, mode: number): void {
  const entry = body.addLocal();
  body.set(entry, compiledEntry(linkAt(constant(mode))));
  const otherwise = body.block();
  for (const miss of [i32.isZero(entry), i32.less(BUDGET, loadSlot(Slot.Margin)), i32.greater(DEPTH, DEEPEST)])
    body.branchRarely(miss, otherwise);
  runRegion(body, entry);
  body.end();
  body.tailCall(Routine.Arrive, ONWARDS);
}

function countArrival(body: FunctionBody): void {
  const [heat, counter] = [body.addLocal(), i32.and(CODE, HEAT_BYTES - 1)];
  body.set(heat, i32.add(i32.loadWord(counter, HEAT), 1));
  body.store(2, counter, HEAT, heat);
  body.ifRarely(i32.isZero(i32.and(heat, loadSlot(Slot.HeatMask))));
  body.if(askHost(body, Routine.HostVisit));
  body.tailCall(Routine.Arrive, FROM_SLOTS);
  body.end();
  body.tailCall(Routine.Step, FROM_SLOTS);
  body.end();
}

function arrive(body: FunctionBody): void {
  const [link, entry] = [body.addLocal(), body.addLocal()];
  returnIf(body, i32.lessOrEqual(BUDGET, 0), i32.greater(DEPTH, DEEPEST));
  body.set(link, linkAt(MODE));
  body.if(hasEntry(link));
  body.set(entry, compiledEntry(link));
  leaveIf(body, i32.less(BUDGET, loadSlot(Slot.Margin)), Routine.Step);
  runRegion(body, entry);
  body.end();

  findCode(body, link);
  countArrival(body);
  leaveIf(body, isAtEdge(WHERE), Routine.Step);
  body.set(DESCRIPTOR, descriptorAt(CODE));
  runHandler(body);
}

function step(body: FunctionBody): void {
  returnIf(body, i32.lessOrEqual(BUDGET, 0));
  findCode(body, linkAt(MODE));
  body.set(DESCRIPTOR, descriptorAt(CODE));
  leaveIf(body, i32.greater(i32.add(OFFSET, LONGEST), PAGE_BYTES), Routine.Interpret);
  runHandler(body);
}

function refill(body: FunctionBody): void {
  body.call(Routine.HostRefill, padded(local(3), BUDGET, local(4)));
  body.pop(CODE);
  leaveIf(body, i32.isZero(CODE), Routine.Interpret);
  body.tailCall(Routine.Step, ONWARDS);
}

function bail(body: FunctionBody): void {
  const location = i32.or(WHERE, i32.and(ENTRY, PAGE_OFFSET_MASK));
  body.tailCall(
    Routine.Interpret,
    padded(location, i32.subtract(BUDGET, i32.shiftRight(ENTRY, UNCOUNTED_SHIFT)), DEPTH),
  );
}

function interpretOne(body: FunctionBody): void {
  askHost(body, Routine.HostInterpret);
  body.return(loadSlot(Slot.Location));
}

function reach(body: FunctionBody): void {
  body.call(
    Routine.HostReach,
    SERVICE.parameters.map((_, index) => local(index)),
  );
  body.return();
}

function enter(body: FunctionBody): void {
  const again = body.loop();
  storeSlot(body, Slot.Location, callArrive(body, constant(0)));
  body.if(i32.greater(loadSlot(Slot.Budget), 0));
  body.branch(again);
  body.end();
  body.end();
  body.return(0);
}

const ROUTINES: Readonly<Partial<Record<Routine, (body: FunctionBody) => void>>> = {
  [Routine.DispatchUser]: (body) => dispatch(body, 0),
  [Routine.DispatchSupervisor]: (body) => dispatch(body, SUPERVISOR_LOCATION),
  [Routine.Arrive]: arrive,
  [Routine.Bail]: bail,
  [Routine.Resume]: (body) =>
    body.tailCall(Routine.Bail, padded(local(0), loadSlot(Slot.Budget), local(1), loadSlot(Slot.Location))),
  [Routine.InterpretOne]: interpretOne,
  [Routine.Reach]: reach,
  [Routine.Enter]: enter,
  [Routine.Step]: step,
  [Routine.Interpret]: (body) => follow(body, askHost(body, Routine.HostInterpret)),
  [Routine.Locate]: (body) => follow(body, askHost(body, Routine.HostLocate)),
  [Routine.Refill]: refill,
};

export function encodeRuntime(): Uint8Array {
  const builder = new ModuleBuilder(FUNCTION_PLACES);
  for (const signature of [SERVICE, REGION]) builder.typeOf(signature);
  for (let routine = 0; routine < Routine.FirstHandler; routine++) {
    const write = ROUTINES[routine as Routine];
    const body = new FunctionBody(SERVICE.parameters.length);
    write?.(body);
    if (write) builder.define(SERVICE, body);
    else builder.import(`${routine}`, SERVICE);
  }
  const { shapes, descriptors } = findShapes();
  for (const shape of shapes) builder.defineInTable(SERVICE, handlerFor(shape));
  builder.fillMemory(STEPPER_DESCRIPTORS, new Uint8Array(descriptors.buffer));
  return builder.encode();
}
