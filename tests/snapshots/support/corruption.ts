import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { corrupt } from '../../../host/snapshots/testing/corrupt';
import { Random } from '../../conformance/random';
import { copyOfTemplate } from './interruptions';
import { keep, kept, lettersOn, load, startLocally, storeOf } from './keeper';

/** Damages a few seeded files of a store. Each snapshot then loads rightly, or is refused and changes nothing. */
export async function expectNoWrongLoad(count: number) {
  const outcomes = { loaded: 0, refused: 0 };
  for (let seed = 0; seed < count; seed++) {
    const random = new Random(seed);
    const machine = await copyOfTemplate();
    const files = readdirSync(storeOf(machine), { recursive: true })
      .map((name) => join(storeOf(machine), name))
      .filter((file) => statSync(file).isFile() && statSync(file).size > 0)
      .sort();
    const documents = files.filter((file) => file.endsWith('.json'));
    for (const file of new Set([random.pick(files), random.pick(random.oneIn(2) ? documents : files)])) {
      if (random.oneIn(6)) rmSync(file);
      else writeFileSync(file, corrupt(readFileSync(file), random));
    }
    const guest = await startLocally(machine);
    let present = 'x';
    await keep(guest, present);
    for (const name of 'abc') {
      const refusal = await load(guest, name).then(() => undefined, String);
      if (refusal)
        expect(refusal).toMatch(/^SnapshotError: cannot load ".": .*(damaged|no such snapshot|newer release)/);
      else present = name;
      outcomes[refusal ? 'refused' : 'loaded']++;
      expect([await kept(guest), lettersOn(machine.disk)], `seed ${seed}`).toEqual([present, present]);
    }
    await guest.close();
    rmSync(machine.folder, { recursive: true });
  }
  expect(Math.min(outcomes.loaded, outcomes.refused)).toBeGreaterThan(0);
}
