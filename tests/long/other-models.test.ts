import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { ensurePackages } from '../../guest/tools/debian-packages';
import { buildPrograms, listPrograms, TORTURE_PACKAGES, tortureSources } from '../conformance/linux/torture-programs';
import { runScript } from '../support';

const MODELS = [{ cpu: '68020', mmu: '68851' }, { cpu: '68040' }, { cpu: '68060' }];
const SLICE = 40;

describe.each(MODELS)('a $cpu', (chips) => {
  test("passes a slice of GCC's programs, and ends in one state on both engines", async () => {
    await ensurePackages(TORTURE_PACKAGES);
    const sources = await tortureSources();
    const all = await listPrograms(sources);
    const built = await buildPrograms(
      all.filter((_, index) => index % Math.floor(all.length / SLICE) === 0),
      sources,
    );
    const programs = built.filter(({ path }) => path !== undefined);
    const files = await Promise.all(
      programs.map(async ({ path, file, level }) => ({
        path: `/torture/${file.replace('/', '-')}${level}`,
        content: await readFile(path!),
      })),
    );
    const script =
      'cd /tmp; for program in /torture/*; do $program >/dev/null || echo $program; done; ls /torture | wc -l';
    const [compiled, interpreted] = [
      await runScript(script, { ...chips, files, engine: 'jit' }),
      await runScript(script, { ...chips, files, engine: 'interpreter' }),
    ];
    expect(compiled.output).toBe(`${files.length}`);
    expect(files.length).toBeGreaterThan(SLICE / 2);
    expect(interpreted.hash).toBe(compiled.hash);
  });
});
