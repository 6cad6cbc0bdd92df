import { Flow } from '../cpu/instruction';
import { Slot } from '../cpu/registers';
import { PAGE_BYTES } from '../memory/layout';
import type { Label } from '../wasm/function-body';
import { i32, type Value } from '../wasm/values';
import { type Block, flagsNeededBy, labelOf, offsetAfter, type Step } from './blocks';
import { BUDGET, DEPTH, ENTRY, padded, REGION, SUPERVISOR_LOCATION, Use, WHERE } from './convention';
import { ALL_PARTS } from './deferred-flags';
import { emitRun, lengthOfRun } from './emitters/runs';
import { Exit } from './exits';
import type { Knowledge } from './path';
import { Region, type Workshop } from './region';
import { arrange, isLoop, type Item, type Loop } from './structure';

/** A block in its place. */
interface Node {
  readonly block: Block;
  /** In the order of the code. It is also the number of the block's entry. */
  readonly number: number;
  /** From the outermost in. */
  readonly loops: readonly Loop[];
  /** Some path must be steered to it past the head of a loop, or past the start of the function. */
  steered: boolean;
  /** The most instructions that can have run, as it begins, since the budget was last looked at. */
  unchecked: number;
  /** From the one branch that leads here, if there is just one. */
  inherited: Knowledge | undefined;
}

export interface RegionPlan {
  readonly blocks: ReadonlyMap<number, Block>;
  readonly seed: Block;
  readonly supervisor: boolean;
  /** Of the instruction that runs on into the next page, as they were last found there. */
  readonly wordsBeyond: readonly number[];
  /** Compiled code runs on only while this many instructions are left, and looks again before it has used them. */
  readonly margin: number;
}

/** Adds a region's function to a module. Gives the numbers of its entries, by their offsets. */
export function compileRegion(workshop: Workshop, plan: RegionPlan): Map<number, number> {
  return new RegionCompiler(workshop, plan).compile();
}

/** Joins the code of instructions with the branches between them. */
class RegionCompiler {
  private readonly region: Region;
  private readonly mode: number;
  private readonly nodes = new Map<Block, Node>();
  /** Where each item begins, for the code before it; and where each open loop goes round. */
  private readonly starts = new Map<Item, Label>();
  private readonly repeats = new Map<Loop, Label>();
  private readonly steeredLoops = new Set<Loop>();
  private unchecked = 0;

  constructor(
    private readonly workshop: Workshop,
    private readonly plan: RegionPlan,
  ) {
    this.region = new Region(workshop, plan.supervisor);
    this.mode = plan.supervisor ? SUPERVISOR_LOCATION : 0;
  }

  compile(): Map<number, number> {
    const { seed, blocks } = this.plan;
    const { exits } = this.region;
    const items = arrange(seed, new Set(blocks.values()));
    this.place(items, []);
    const entries = new Map<number, number>();
    for (const node of this.nodes.values()) {
      if (node.block.isEntry) entries.set(node.block.offset, node.number);
      if (node.block.isEntry && node.number > 0) this.steer(node, 0);
      for (const successor of node.block.successors) {
        const target = this.nodeOf(successor);
        const shared = sharedLoops(node, target);
        if (isPastHead(target, shared)) this.steer(target, shared);
      }
    }
    this.emitItems(items, 0, entries.size > 1);
    exits.finish((exit) => this.emitExit(exit));
    this.workshop.module.define(REGION, this.region.body);
    return entries;
  }

  private place(items: readonly Item[], loops: readonly Loop[]): void {
    for (const item of items) {
      if (isLoop(item)) this.place(item.items, [...loops, item]);
      else
        this.nodes.set(item, {
          block: item,
          number: this.nodes.size,
          loops,
          steered: false,
          unchecked: 0,
          inherited: undefined,
        });
    }
  }

  private nodeOf(block: Block): Node {
    return this.nodes.get(block) as Node;
  }

  /** Notes that a path comes to `target` from outside its loops of this depth and deeper. */
  private steer(target: Node, depth: number): void {
    target.steered = true;
    for (const loop of target.loops.slice(depth)) if (loop.items[0] !== target.block) this.steeredLoops.add(loop);
  }

  private emitItems(items: readonly Item[], depth: number, steered: boolean): void {
    const { body } = this.region;
    for (let index = items.length - 1; index >= 0; index--) this.starts.set(items[index], body.block());
    if (steered || depth === 0) {
      body.ifRarely(ENTRY);
      if (steered) this.emitSteering(items, depth);
      // No entry has that number: this is the first call that `buildEagerly` makes.
      if (depth === 0) body.return(0);
      body.end();
    }
    if (depth === 0) this.carry(this.nodeOf(this.plan.seed), this.region.knowing(0));
    for (const item of items) {
      body.end();
      if (!isLoop(item)) {
        this.emitBlock(this.nodeOf(item));
        continue;
      }
      this.repeats.set(item, body.loop());
      this.emitItems(item.items, depth + 1, this.steeredLoops.has(item));
      body.end();
    }
  }

  /** `ENTRY` holds the number of a block among these items: goes to it, or to the loop that holds it. */
  private emitSteering(items: readonly Item[], depth: number): void {
    const { body } = this.region;
    for (const item of items) {
      const first = this.nodeOf(isLoop(item) ? (item.items[0] as Block) : item);
      if (first.steered && (depth === 0 || item !== items[0])) {
        body.if(i32.equal(ENTRY, first.number));
        body.set(ENTRY, 0);
        this.carry(first, this.region.knowing(0));
        body.branch(this.starts.get(item) as Label);
        body.end();
      }
      if (!isLoop(item) || !this.steeredLoops.has(item)) continue;
      body.if(i32.lessOrEqual(ENTRY, this.nodeOf(lastBlockOf(item)).number));
      body.branch(this.starts.get(item) as Label);
      body.end();
    }
  }

  private emitBlock(node: Node): void {
    const { region } = this;
    const { steps } = node.block;
    region.known = node.inherited ?? region.knowing(carriedBy(node));
    this.unchecked = node.unchecked + steps.length;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      region.begin(step.offset);
      const repeats = lengthOfRun(steps, index);
      if (repeats > 1) {
        emitRun(region, step.instruction, repeats);
        region.finish(repeats);
        index += repeats - 1;
        continue;
      }
      const { emitter, instruction } = step;
      if (emitter === undefined) return this.emitInterpreted(node, step);
      if (step.offset + instruction.length > PAGE_BYTES) this.checkWordsBeyond(step);
      const result = emitter.emit(region, instruction);
      region.finish();
      if (result) return this.emitFlow(node, step, result);
    }
    region.saveRegisters();
    this.goTo(node, offsetAfter(steps[steps.length - 1]));
  }

  /** What follows this page depends on the mapping, so it is compared on every run. */
  private checkWordsBeyond({ offset }: Step): void {
    const { region } = this;
    const words = this.plan.wordsBeyond;
    const lowest = region.reachAll(
      region.pin(region.relative(PAGE_BYTES - offset)),
      words.length * 2,
      Use.Read,
      region.programSpace,
    );
    const differences = words.map((word, index) =>
      i32.xor(i32.loadSignedWord(lowest, 2 * (words.length - 1 - index)), (word << 16) >> 16),
    );
    region.bailIf(differences.reduce((all, difference) => i32.or(all, difference)));
  }

  private emitFlow(node: Node, step: Step, result: Value): void {
    const { body, flags } = this.region;
    this.region.saveRegisters();
    const label = labelOf(step);
    const { flow } = step.instruction;
    if (label === undefined) {
      flags.save(body, ALL_PARTS);
      if (!step.emitter?.changesPrivilege)
        return this.transfer(node, step, i32.or(result, this.mode), this.ownDispatcher());
      return this.transfer(node, step, result, this.region.import('dispatch'));
    }
    if (flow === Flow.Jump) return this.goTo(node, label);
    const next = offsetAfter(step);
    if (this.hasNotRun(next) && !this.hasNotRun(label)) return this.emitBranch(node, i32.isZero(result), next, label);
    this.emitBranch(node, result, label, next);
  }

  private emitBranch(node: Node, condition: Value, label: number, next: number): void {
    const { body, flags } = this.region;
    flags.save(body, this.flagsWantedAt(label) & this.flagsWantedAt(next));
    if (this.hasNotRun(label)) body.ifRarely(condition);
    else body.if(condition);
    this.goTo(node, label);
    body.end();
    this.goTo(node, next);
  }

  private emitInterpreted(node: Node, step: Step): void {
    const { region } = this;
    region.saveRegisters();
    region.flags.save(region.body, ALL_PARTS);
    this.callOut(region.import('interpretOne'), this.locationOf(step.offset), 0);
    const dispatch = region.import('dispatch');
    const { flow } = step.instruction;
    if (flow !== Flow.Next && flow !== Flow.Branch) return this.transfer(node, step, this.region.scratch, dispatch);
    this.goOnIfExpected(node, step, Exit.Dispatch);
  }

  /** A jump, call or return to a location that only the run will tell. */
  private transfer(node: Node, step: Step, location: Value, dispatch: number): void {
    const { body } = this.region;
    const { flow } = step.instruction;
    if (flow === Flow.Jump) return body.tailCall(dispatch, padded(location, this.budgetLeft(), DEPTH));
    if (flow === Flow.Return) return this.emitReturn(location, this.budgetLeft());
    this.callOut(dispatch, location, 1);
    this.goOnIfExpected(node, step, Exit.Return);
  }

  /** Leaves the location that comes back in the scratch local. */
  private callOut(callee: number, location: Value, deeper: number): void {
    const { region } = this;
    region.body.call(callee, padded(location, this.budgetLeft(), i32.add(DEPTH, deeper)));
    region.body.pop(region.scratch);
    region.body.set(BUDGET, region.slot(Slot.Budget));
    region.known = region.knowing(0);
  }

  private goOnIfExpected(node: Node, step: Step, otherwise: Exit): void {
    const { body, exits } = this.region;
    for (const amiss of [
      i32.unequal(this.region.scratch, this.locationOf(offsetAfter(step))),
      i32.less(BUDGET, this.plan.margin),
    ]) {
      body.branchRarely(amiss, exits.label(otherwise));
    }
    this.unchecked = 0;
    this.goTo(node, offsetAfter(step));
  }

  /** Ends a path. What is known stays as it is, for the other arm of a branch. */
  private goTo(from: Node, offset: number): void {
    const { region } = this;
    const { body, known } = region;
    const block = this.plan.blocks.get(offset);
    if (block === undefined) return this.leave(offset);
    const target = this.nodeOf(block);
    const backwards = target.number <= from.number;
    const checks = backwards || this.unchecked + block.steps.length > this.plan.margin;
    if (checks) {
      body.ifRarely(i32.less(BUDGET, this.plan.margin + known.uncounted));
      this.leaveBy(Exit.Return, offset);
      body.end();
    } else target.unchecked = Math.max(target.unchecked, this.unchecked);

    const shared = sharedLoops(from, target);
    const entered: Loop | undefined = target.loops[shared];
    if (inherits(block)) {
      target.inherited = region.fork();
      // A site has room for a count that the margin bounds.
      if (checks) body.set(BUDGET, this.budgetLeft());
      if (checks) target.inherited.uncounted = 0;
    } else {
      known.flags.write(body, flagsNeededBy(block));
      if (known.uncounted > 0) body.set(BUDGET, this.budgetLeft());
      if (isPastHead(target, shared)) body.set(ENTRY, target.number);
      else this.carry(target, known);
    }
    const loop = backwards ? target.loops[target.loops.length - 1] : entered;
    if (loop && this.steeredLoops.has(loop) && !isPastHead(target, shared)) body.set(ENTRY, 0);
    body.branch((backwards ? this.repeats.get(loop as Loop) : this.starts.get(entered ?? block)) as Label);
  }

  private leave(offset: number): void {
    if (this.hasNotRun(offset)) return this.leaveBy(Exit.Dispatch, offset);
    const { body, flags } = this.region;
    flags.write(body, ALL_PARTS);
    body.tailCall(this.ownDispatcher(), padded(this.locationOf(offset), this.budgetLeft(), DEPTH));
  }

  private leaveBy(exit: Exit, offset: number): void {
    const { region } = this;
    region.flags.write(region.body, ALL_PARTS);
    if (region.known.uncounted > 0) region.body.set(BUDGET, this.budgetLeft());
    region.exit(exit, this.locationOf(offset));
  }

  private emitExit(exit: Exit): void {
    const { region } = this;
    const { body, scratch } = region;
    if (exit === Exit.Resume) body.tailCall(region.import('resume'), padded(WHERE, DEPTH));
    else if (exit === Exit.Bail) body.tailCall(region.import('bail'), padded(WHERE, BUDGET, DEPTH, scratch));
    else if (exit === Exit.Dispatch) body.tailCall(region.import('dispatch'), padded(scratch, BUDGET, DEPTH));
    else this.emitReturn(scratch, BUDGET);
  }

  private emitReturn(location: Value, budget: Value): void {
    this.region.setSlot(Slot.Budget, budget);
    this.region.body.return(location);
  }

  /** In this page, but not in the region. */
  private hasNotRun(offset: number): boolean {
    return offset >= 0 && offset < PAGE_BYTES && !this.plan.blocks.has(offset);
  }

  /** All values are read before any carrier is set, since one may be the source of another. */
  private carry(target: Node, { registers }: Knowledge): void {
    const { region } = this;
    const carried = carriedBy(target);
    if (carried === 0) return;
    const moved: Value[] = [];
    for (let register = 0; carried >> register !== 0; register++) {
      if (((carried >> register) & 1) === 0 || registers[register] === region.carrier(register)) continue;
      region.body.push(registers[register] ?? region.slot(register));
      moved.unshift(region.carrier(register));
    }
    for (const carrier of moved) region.body.pop(carrier);
  }

  private flagsWantedAt(offset: number): number {
    const block = this.plan.blocks.get(offset);
    if (block === undefined) return ALL_PARTS;
    return inherits(block) ? 0 : flagsNeededBy(block);
  }

  private ownDispatcher(): number {
    return this.region.import(this.plan.supervisor ? 'dispatchSupervisor' : 'dispatchUser');
  }

  private locationOf(offset: number): Value {
    return i32.add(WHERE, offset + this.mode);
  }

  private budgetLeft(): Value {
    return i32.subtract(BUDGET, this.region.known.uncounted);
  }
}

function inherits(block: Block): boolean {
  return block.incoming === 1 && !block.isEntry;
}

function carriedBy({ loops }: Node): number {
  return loops.length === 0 ? 0 : loops[loops.length - 1].carried;
}

/** How many loops hold both. */
function sharedLoops(from: Node, to: Node): number {
  let count = 0;
  while (count < to.loops.length && from.loops[count] === to.loops[count]) count++;
  return count;
}

/** Whether a branch from outside these loops would enter one of them elsewhere than at its head. */
function isPastHead({ loops, block }: Node, shared: number): boolean {
  return shared < loops.length && loops[shared].items[0] !== block;
}

function lastBlockOf(item: Item): Block {
  return isLoop(item) ? lastBlockOf(item.items[item.items.length - 1]) : item;
}
