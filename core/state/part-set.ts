import type { MachineState } from '../machine-types';
import { withKeys } from './fields';
import type { Stateful } from './stateful';

/** A machine's parts, by name, which are saved and loaded as one. */
export class PartSet {
  private readonly parts: Record<string, Stateful> = {};

  /** In the order of loading. */
  constructor(...groups: readonly Readonly<Record<string, Stateful>>[]) {
    for (const [name, part] of groups.flatMap((group) => Object.entries(group))) {
      if (name in this.parts) throw new Error(`Two parts are named ${name}`);
      this.parts[name] = part;
    }
  }

  save(): MachineState {
    return Object.fromEntries(Object.entries(this.parts).map(([name, part]) => [name, part.save()]));
  }

  /** A state that does not fit throws an `InputError`, and leaves the parts as they were, which is `before`. */
  load(state: MachineState, before: MachineState): void {
    withKeys(Object.keys(this.parts), state, 'machine');
    try {
      this.loadEach(state);
    } catch (error) {
      this.loadEach(before);
      throw error;
    }
  }

  private loadEach(state: MachineState): void {
    for (const [name, part] of Object.entries(this.parts)) part.load(state[name]);
  }
}
