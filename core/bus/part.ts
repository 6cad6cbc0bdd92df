import type { Behaviour, ChipTimer, ChipType, Surroundings } from '../devices/chip';
import type { Size } from '../memory/ram';
import { AUTOVECTOR } from '../memory/system-bus';
import { type Fields, initialState, loadState, resetState, saveState } from '../state/fields';
import type { StateRecord, Stateful } from '../state/stateful';
import type { Scheduler, Timer } from '../time/scheduler';
import { RegisterMap } from './registers';

export type Pin = (high: boolean) => void;

type Self = Record<string, unknown>;

interface Wire {
  readonly level: (chip: Self) => boolean;
  readonly pin: Pin;
  /** Unknown after a reset or a load. */
  driven: boolean | undefined;
}

/** One chip on a board. After all that may change the chip, its outputs and timers are brought into line. */
export class Part implements Stateful {
  readonly span: number;
  private readonly fields: Fields;
  private readonly behaviour: Behaviour<Self>;
  private readonly chip: Self;
  private readonly registers: RegisterMap<Self>;
  private readonly wires: Wire[] = [];
  private readonly timers: readonly { readonly rule: ChipTimer<Self>; readonly timer: Timer }[];

  constructor(
    readonly name: string,
    readonly type: ChipType,
    links: object,
    surroundings: Surroundings,
    private readonly scheduler: Scheduler,
  ) {
    this.fields = type.state;
    this.behaviour = type.behaviour as Behaviour<Self>;
    this.span = this.behaviour.span;
    // Sealed, so that a chip cannot keep what it has not declared.
    this.chip = Object.seal({ ...initialState(type.state), ...links, ...surroundings });
    this.registers = new RegisterMap(this.behaviour);
    this.timers = Object.values(this.behaviour.timers ?? {}).map((rule) => ({
      rule,
      timer: scheduler.addTimer(() => this.act(rule.fire), rule.byWork),
    }));
  }

  read(offset: number, size: Size): number {
    const value = this.registers.read(this.chip, offset, size);
    this.settle();
    return value;
  }

  write(offset: number, size: Size, value: number): void {
    this.registers.write(this.chip, offset, size, value);
    this.settle();
  }

  /** Calls one of the chip's own functions from outside the bus. */
  act<Result>(action: (chip: never) => Result): Result {
    const result = action(this.chip as never);
    this.settle();
    return result;
  }

  input(name: string, line: number): Pin {
    const input = this.behaviour.inputs?.[name];
    if (!input || !(line >= 0 && line < input.lines)) throw new Error(`${this.name} has no pin ${name}.${line}`);
    return (high) => {
      input.drive(this.chip, line, high);
      this.settle();
    };
  }

  get outputs(): string[] {
    return Object.keys(this.behaviour.outputs ?? {});
  }

  connect(output: string, pin: Pin): void {
    const level = this.behaviour.outputs?.[output];
    if (!level) throw new Error(`${this.name} has no pin ${output}`);
    this.wires.push({ level, pin, driven: undefined });
  }

  acknowledge(level: number): number {
    const { acknowledge } = this.behaviour;
    return acknowledge ? this.act((chip) => acknowledge(chip, level)) : AUTOVECTOR;
  }

  poll(): void {
    if (this.behaviour.poll) this.act(this.behaviour.poll);
  }

  endSlice(): void {
    this.behaviour.afterSlice?.(this.chip);
  }

  get stalls(): boolean {
    return this.behaviour.stalls?.(this.chip) ?? false;
  }

  /** Once every part is reset, each needs `restart('afterReset')`. */
  reset(): void {
    resetState(this.fields, this.chip);
  }

  save(): StateRecord {
    this.behaviour.beforeSave?.(this.chip);
    return saveState(this.fields, this.chip);
  }

  /** Once every part is loaded, each needs `restart('afterLoad')`. */
  load(saved: StateRecord): void {
    Object.assign(this.chip, loadState(this.fields, saved, this.name));
  }

  restart(hook: 'afterReset' | 'afterLoad'): void {
    for (const wire of this.wires) wire.driven = undefined;
    this.behaviour[hook]?.(this.chip);
    this.settle();
  }

  settle(): void {
    for (const wire of this.wires) {
      const high = wire.level(this.chip);
      if (high === wire.driven) continue;
      wire.driven = high;
      wire.pin(high);
    }
    for (const { rule, timer } of this.timers) {
      const due = rule.due(this.chip);
      if (due !== timer.due) this.scheduler.schedule(timer, due);
    }
  }
}
