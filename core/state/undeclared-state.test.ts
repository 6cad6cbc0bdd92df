import { describe, expect, test } from 'vitest';
import { actAtRandom, fullyFitted } from '../testing/hostile-guest';
import { differences } from '../testing/object-graph';
import type { Rig } from '../testing/rig';

/**
 * A machine that has worked hard is saved, and loaded into a new one. State that is kept in an object shows as a
 * difference between the two; state that is kept in a closure or a module shows as they go on.
 */

/** All that may differ, because the guest cannot tell. */
const NOT_STATE = [
  /^\.(activity|slices\.deviceBytes|processor)$/,
  // Guest time is saved as a whole, not as these parts of it.
  /^\.scheduler\.(state\.now|clock\.origin|clock\.sliceEnd)$/,
  /\.writtenPages$/,
  /\.damage$/,
  // The backends.
  /\.(wire|wires|server|disk|drives)$/,
];

function copyOf(original: Rig) {
  const copy = fullyFitted(original.machine.hardware.board);
  copy.become(original);
  for (const rig of [original, copy]) {
    for (const wire of [...rig.serial, rig.agent])
      Object.assign(wire, { input: [], output: [], breaks: 0, signals: { dcd: true, cts: true, dsr: true } });
    rig.network.waiting.length = rig.network.sent.length = 0;
  }
  return copy;
}

function undeclaredState(original: Rig, copy: Rig, seed: number) {
  const found = differences(original.machine, copy.machine, (path) => NOT_STATE.some((pattern) => pattern.test(path)));
  const [first, second] = [original, copy].map((rig) =>
    JSON.stringify([actAtRandom(rig, seed, 40), rig.hash, rig.serial.map(({ text }) => text), rig.network.sent]),
  );
  return first === second ? found : [...found, 'their futures'];
}

describe.each(['virt', 'mvme147'] as const)('the parts of %s', (board) => {
  test('have no mutable state that they do not declare', () => {
    const original = fullyFitted(board);
    for (let seed = 0; seed < 8; seed++) {
      actAtRandom(original, seed, 20);
      expect(undeclaredState(original, copyOf(original), 100 + seed), `seed ${seed}`).toEqual([]);
    }
  });

  test('would be caught with a field of their own, or with a count in a closure', () => {
    const original = fullyFitted(board);
    const copy = copyOf(original);
    Object.assign(original.machine.bus.fittedPart('control'), { secret: 1 });
    let count = 0;
    for (const { machine } of [original, copy]) machine.bus.acknowledgeInterrupt = () => count++;
    expect(undeclaredState(original, copy, 0)).toEqual([expect.stringMatching(/\.secret$/), 'their futures']);
  });
});
