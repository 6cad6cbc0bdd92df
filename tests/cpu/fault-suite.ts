/** Every form of instruction, with a fault at each of its accesses, must end as it does with none. */
import { describe, expect, test } from 'vitest';
import { ENGINES, LAYOUTS, PLAIN_RAM } from '../../core/cpu/testing';
import { allForms, type Form } from '../../core/cpu/testing/forms';
import type { Backing } from '../../core/cpu/testing/pager';
import {
  CODE_BOUNDARY,
  type Handler,
  justReturn,
  makeCycle,
  mapPage,
  mapPageInPlaceOfCode,
  mapPageLater,
  type Outcome,
  Trial,
} from './fault-trial';

export interface Extent {
  /** How far from a page boundary operands begin. */
  readonly missingPages: readonly { offset: number; backing: Backing }[];
  /** Even ones: a bus error between the two cycles that move three bytes repeats the first. */
  readonly busErrors: readonly number[];
  /** Whether every trial has every handler, or they take turns. */
  readonly everyHandler: boolean;
}

function difference(expected: Outcome, actual: Outcome, inOrder: boolean): string | undefined {
  const cyclesOf = ({ cycles }: Outcome) => (inOrder ? cycles : cycles.toSorted()).join();
  for (const [name, value] of Object.entries(expected.registers)) {
    if (actual.registers[name] !== value) return `${name} is ${actual.registers[name]}, not ${value}`;
  }
  if (cyclesOf(expected) !== cyclesOf(actual)) return `the cycles are ${cyclesOf(actual)}, not ${cyclesOf(expected)}`;
  return expected.memory.equals(actual.memory) ? undefined : 'memory differs';
}

export function describeFaults({ missingPages, busErrors, everyHandler }: Extent): void {
  // The compiler leaves every fault to the interpreter, so one run on it tries both.
  const setUps = LAYOUTS.flatMap((layout) =>
    (everyHandler || layout === PLAIN_RAM ? ENGINES : (['jit'] as const)).map((engine) => ({ engine, layout })),
  );
  describe.each(setUps)('on the $engine, with $layout.name', ({ engine, layout }) => {
    const trial = new Trial(engine, layout);
    let problems: string[];
    let faults: number;
    let turn = 0;

    function tryHandlers(form: Form, expected: Outcome, handlers: Handler[], run: (handler: Handler) => Outcome): void {
      for (const handler of everyHandler ? handlers : [handlers[turn++ % handlers.length]]) {
        // A handler makes the second half of a straddling access before the processor makes the first.
        const found = difference(expected, run(handler), handler !== makeCycle);
        if (found) problems.push(`${form.text}, ${handler.name}: ${found}`);
        faults += trial.faults;
      }
    }

    /** Faults need the supervisor's stack, so what moves that is tested apart. */
    function checkEachForm(offset: number, check: (form: Form) => void): void {
      [problems, faults] = [[], 0];
      trial.fillPages(offset);
      for (const form of allForms(trial.rig.cpu, offset, offset)) {
        const { row } = form.instruction;
        if (!row.privileged || !/\b(sp|rte)\b/.test(form.text)) check(form);
      }
      expect(problems.slice(0, 5)).toEqual([]);
      expect(faults).toBeGreaterThan(3000);
    }

    test.each(missingPages)('pages in $backing are missing, $offset bytes from the operands', ({ offset, backing }) => {
      const handlers = [mapPage, mapPageLater, mapPageInPlaceOfCode, makeCycle];
      checkEachForm(offset, (form) => {
        tryHandlers(form, trial.prepare(form, backing), handlers, (handler) => trial.run(handler, false));
      });
    });

    test.each(busErrors)('each cycle in turn gets a bus error, %i bytes from a page boundary', (offset) => {
      const { bus } = trial.rig;
      checkEachForm(offset, (form) => {
        const expected = trial.prepare(form, 'bus');
        for (let cycle = bus.cycles.length; cycle > 0; cycle--) {
          tryHandlers(form, expected, [justReturn, makeCycle], (handler) => {
            let left = cycle;
            bus.refuses = () => --left === 0;
            return trial.run(handler, true);
          });
        }
      });
    });

    // The compiler leaves an instruction that lies in two pages to the interpreter.
    if (!everyHandler && engine === 'jit') return;
    test('each word in turn lies in a page that is missing', () => {
      checkEachForm(-2, (form) => {
        for (let word = 1; word < form.words.length; word++) {
          const expected = trial.prepare(form, 'bus', CODE_BOUNDARY - 2 * word);
          tryHandlers(form, expected, [mapPageInPlaceOfCode, makeCycle], (handler) => trial.run(handler, false));
        }
      });
    });
  });
}
