import type { CodeCache } from '../cpu/code-cache';
import type { Cpu } from '../cpu/cpu';
import { UNTRANSLATED } from '../cpu/logical-memory';
import { Slot } from '../cpu/registers';
import { Access } from '../cpu/translation';
import { tableFor } from '../cpu/translation-cache';
import { PAGE_BYTES, PAGE_OFFSET_MASK } from '../memory/layout';
import { Direct, ON_THE_BUS } from '../memory/memory-map';
import {
  FlagRecipe,
  REQUEST_BYTES_SHIFT,
  REQUEST_RECIPE_SHIFT,
  REQUEST_SPACE_SHIFT,
  REQUEST_USE_SHIFT,
  UNCOUNTED_SHIFT,
  Use,
} from './convention';
import type { Statistics } from './statistics';

const REFUSED = 0;
const SITE_MASK = (1 << REQUEST_RECIPE_SHIFT) - 1;

/** Serves compiled code's accesses that miss the translation cache. */
export class SlowPath {
  /** A table search has called for attention, which the budget in compiled code's hands does not show. */
  private attention = false;

  constructor(
    private readonly cpu: Cpu,
    private readonly code: CodeCache,
    private readonly statistics: Statistics,
  ) {}

  takeAttention(): boolean {
    const { attention } = this;
    this.attention = false;
    return attention;
  }

  /** See `Services.reach`. */
  reach(address: number, budget: number, request: number, first: number, second: number): number {
    const { slots } = this.cpu;
    const site = request & SITE_MASK;
    this.statistics.misses++;
    const left = budget - (site >> UNCOUNTED_SHIFT) - 1;
    slots[Slot.Budget] = left;
    const place = this.find(address, request);
    if (place !== REFUSED && slots[Slot.Budget] === left) return place;

    this.attention = slots[Slot.Budget] !== left;
    slots[Slot.Budget] = budget;
    slots[Slot.Location] = site;
    this.saveFlags((request >> REQUEST_RECIPE_SHIFT) & 3, first, second);
    return REFUSED;
  }

  /** For the stepper, which has saved all that it has done, and goes by the translation cache alone. */
  refill(address: number, budget: number, request: number): number {
    const table = tableFor((request >> REQUEST_SPACE_SHIFT) & 7, ((request >> REQUEST_USE_SHIFT) & 3) !== Use.Read);
    const reached = this.reach(address, budget, request, 0, 0) !== REFUSED;
    return +(reached && this.cpu.memory.translations.serves(table, address, request >>> REQUEST_BYTES_SHIFT));
  }

  /** Translates just as the interpreter would, so that its own try, after a refusal, finds nothing left to do. */
  private find(address: number, request: number): number {
    const { memory } = this.cpu;
    const { map } = memory.physical;
    const { arena } = map;
    const bytes = request >>> REQUEST_BYTES_SHIFT;
    const space = (request >> REQUEST_SPACE_SHIFT) & 7;
    const use: Use = (request >> REQUEST_USE_SHIFT) & 3;
    if ((address & PAGE_OFFSET_MASK) + bytes > PAGE_BYTES || memory.probe?.watchesData(address)) return REFUSED;

    const firstAccess = use === Use.Locked ? Access.Locked : use === Use.Write ? Access.Write : Access.Read;
    const physical = memory.translate(address, space, firstAccess);
    if (physical === UNTRANSLATED) return REFUSED;
    const offset = map.offsetOf(physical, use === Use.Read ? Direct.Read : Direct.Write);
    if (offset === ON_THE_BUS) return REFUSED;
    if (use === Use.Modify && memory.translate(address, space, Access.Write) !== physical) return REFUSED;
    if (use !== Use.Read) {
      if (arena.holdsCode(offset) && !this.code.admitsWrite(offset, bytes)) return REFUSED;
      arena.markWritten(offset);
      memory.translations.refresh(tableFor(space, true), address);
    }
    return arena.top - offset - 4;
  }

  private saveFlags(recipe: FlagRecipe, first: number, second: number): void {
    const { flags } = this.cpu;
    if (recipe === FlagRecipe.Logic) flags.setLogic(first);
    else if (recipe === FlagRecipe.Compare) flags.setDifference(first, second, (first - second) | 0);
    else if (recipe === FlagRecipe.Sum) flags.setAdd(second, first, 4);
  }
}
