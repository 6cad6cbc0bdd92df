/** Seeded random sequences of instructions, on Trente and on QEMU's user-mode emulator. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { registerName } from '../../../core/cpu/table/syntax';
import { longWords } from '../../../core/cpu/testing';
import { PAGE_BYTES } from '../../../core/memory/layout';
import { shortDollars } from '../../../core/notation';
import { runTool } from '../../../guest/tools/run-tool';
import { compileForGuest } from '../../../host/guest';
import { Random } from '../random';
import type { Run, Suite } from '../suite';
import {
  MOST_INSTRUCTIONS,
  type Sequence,
  SEQUENCE_CODE,
  SequenceMaker,
  SequenceRunner,
  type State,
} from './sequences';

const DRIVER = fileURLToPath(new URL('programs/sequences.c', import.meta.url));
const BATCH = 100;
const BATCHES = 40;
const REGISTERS = 17;
const STATE_BYTES = 4 * REGISTERS + PAGE_BYTES;
/** JMP ([address]), through the last long of the page. */
const LEAVE = [0x4ef0, 0x01f1, ...longWords(SEQUENCE_CODE + PAGE_BYTES - 4)];

function encode({ start, words }: Sequence): Buffer {
  const head = Buffer.alloc(4 * REGISTERS + PAGE_BYTES);
  [...longWords(...start.registers), ...words, ...LEAVE].forEach((word, index) => head.writeUInt16BE(word, 2 * index));
  return Buffer.concat([head, start.window]);
}

function decodeState(bytes: Buffer): State {
  const registers = Array.from({ length: REGISTERS }, (_, index) => bytes.readUInt32BE(4 * index));
  return { registers, window: bytes.subarray(4 * REGISTERS, STATE_BYTES) };
}

/** The parts of a state in which it differs from another. */
function describe(state: State | undefined, other: State | undefined): string {
  if (!state || !other) return state ? 'no exception' : 'an exception';
  const registers = state.registers.flatMap((value, index) =>
    value === other.registers[index] ? [] : [`${index < 16 ? registerName(index) : 'ccr'} ${shortDollars(value)}`],
  );
  const at = state.window.findIndex((byte, index) => byte !== other.window[index]);
  return [
    ...registers,
    ...(at < 0 ? [] : [`${shortDollars(state.window[at])} at ${shortDollars(at)} in the window`]),
  ].join(', ');
}

async function run({ tally, scratch, engine, seed, quick }: Run): Promise<void> {
  const [driver, input] = [join(scratch, 'driver'), join(scratch, 'sequences')];
  await compileForGuest({ sources: [DRIVER], output: driver, flags: ['-static', `-DCODE=${SEQUENCE_CODE}`] });
  const maker = new SequenceMaker(new Random(seed));
  const runner = new SequenceRunner(engine);
  for (let batch = 0; batch < (quick ? 1 : BATCHES); batch++) {
    const sequences = Array.from({ length: BATCH }, () => maker.make());
    await writeFile(input, Buffer.concat(sequences.map(encode)));
    const output = await runTool('qemu-m68k', ['-cpu', 'm68030', driver, input]);
    sequences.forEach(({ start, words, texts }, index) => {
      const theirs = decodeState(output.subarray(index * STATE_BYTES));
      const ours = runner.run(start, words, 0, MOST_INSTRUCTIONS);
      tally.compare(texts.join('; '), describe(theirs, ours), describe(ours, theirs));
    });
  }
}

export const qemuSuite: Suite = {
  name: 'cpu-qemu',
  subject: 'random sequences of about 30 instructions',
  oracle: 'QEMU',
  packages: ['gcc-m68k-linux-gnu', 'libc6-dev-m68k-cross', 'qemu-user'],
  run,
};
