import { expect, test } from 'vitest';
import { design as mvme147 } from '../boards/mvme147/design';
import { design as virt } from '../boards/virt/design';
import { bigEndian } from '../devices/bits';
import { InputError } from '../errors';
import type { Hardware } from '../machine';
import { MemoryMap } from '../memory/memory-map';
import { LINUX_LIKE_KERNEL, elfFile } from '../testing/elf-file';
import { Seeded } from '../testing/seeded';
import { writeSegments } from './plan';
import { readSymbols } from './symbols';

const MEMORY = 1 << 20;
const ORIGINALS = [
  LINUX_LIKE_KERNEL,
  elfFile([0x2000, 0x8000, 0x9000].map((address) => ({ address, bytes: Array(40).fill(2), length: 99 }))),
];

function mutate(random: Seeded) {
  const file = random.pick(ORIGINALS).slice();
  for (let count = 1 + random.below(3); count > 0; count--) {
    const size = random.pick([1, 2, 4]);
    const value = random.below(4) === 0 ? MEMORY - random.below(2000) : random.value();
    file.set(bigEndian(size, value), size * random.below(Math.floor(file.length / size)));
  }
  return random.below(10) === 0 ? file.subarray(0, random.below(file.length)) : file;
}

test.each([
  ['virt', virt],
  ['mvme147', mvme147],
] as const)('on %s, 10,000 damaged kernels each load or are refused with a reason', (board, design) => {
  const hardware: Hardware = {
    board,
    cpu: '68030',
    fpu: '68881',
    memory: MEMORY,
    drives: [],
    serialPorts: 1,
    share: false,
  };
  const ram = MemoryMap.ofRam(MEMORY).main.contents;
  const outcomes = new Set<string>();
  for (let seed = 0; seed < 10_000; seed++) {
    const kernel = mutate(new Seeded(seed));
    try {
      readSymbols(kernel);
      writeSegments(ram, design.plan(hardware, { kernel }, new Uint8Array(32)).segments);
      outcomes.add('loaded');
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`seed ${seed}`, { cause: error });
      outcomes.add(error.message.replace(/[\d$(].*/, ''));
    }
  }
  expect(outcomes).toContain('loaded');
  expect(outcomes.size).toBeGreaterThan(10);
});
