const MOST_WAITING = 256;

/** A place from which a region may be compiled. */
export interface Seed {
  readonly inArena: number;
  readonly supervisor: boolean;
  /** How often it has been found hot while it waited. Zero for one that is only half-way there. */
  urgency: number;
}

/** The places that wait to be compiled. A module costs more than a region does, so the warm go along with the hot. */
export class Seeds {
  /** In order of age. */
  private readonly waiting = new Map<number, Seed>();

  note(inArena: number, supervisor: boolean, isHot: boolean): void {
    const key = inArena + +supervisor;
    const seed = this.waiting.get(key) ?? { inArena, supervisor, urgency: 0 };
    if (isHot) seed.urgency++;
    if (isHot || this.waiting.size < MOST_WAITING) this.waiting.set(key, seed);
  }

  remove({ inArena, supervisor }: Seed): void {
    this.waiting.delete(inArena + +supervisor);
  }

  /** The most urgent first, and none unless one is hot. Those that are no longer due are dropped on the way. */
  choose(count: number, isDue: (seed: Seed) => boolean): Seed[] {
    const chosen: Seed[] = [];
    for (const seed of [...this.waiting.values()].sort((a, b) => b.urgency - a.urgency)) {
      if (chosen.length === count || (chosen.length === 0 && seed.urgency === 0)) break;
      if (isDue(seed)) chosen.push(seed);
      else this.remove(seed);
    }
    return chosen;
  }
}
