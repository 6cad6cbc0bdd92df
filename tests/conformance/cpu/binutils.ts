/** Which encodings are legal, how long they are and how they read, against GNU objdump. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { rowsOf } from '../../../core/chipset/rows';
import { Decoder } from '../../../core/cpu/decoder';
import { disassemble } from '../../../core/cpu/disassembler';
import { Mode } from '../../../core/cpu/operand';
import { NOP, Rig } from '../../../core/cpu/testing';
import { fillPattern } from '../../../core/cpu/testing/forms';
import { CROSS_PREFIX } from '../../../guest/tools/cross-compiler';
import { runTool } from '../../../guest/tools/run-tool';
import { Random } from '../random';
import type { Run, Suite } from '../suite';
import { fromMit, fromMotorola, ILLEGAL_TEXT } from './assembler-syntax';
import { BINUTILS_EXPLANATIONS } from './binutils-explanations';

const LONGEST_INSTRUCTION = 11;
const QUICK_SAMPLE = 8;
/** Cases for each row that has a second word of its own. */
const SECOND_WORDS = 400;

/** Any word may be a full extension word, so none has a combination that the manual reserves. */
function operandWord(random: Random): number {
  const word = random.below(0x1_0000);
  if ((word & 0x0100) === 0) return word;
  const reservedIndirection = (word & 0x0040) !== 0 || (word & 7) === 4;
  return (word & ~0x0008 & ~(reservedIndirection ? 0x0004 : 0)) | ((word & 0x0030) === 0 ? 0x0010 : 0);
}

async function run({ tally, scratch, seed, quick }: Run): Promise<void> {
  const random = new Random(seed);
  const rows = rowsOf(new Rig('interpreter').cpu.chips);
  const decoder = new Decoder(rows);
  const sample = quick ? QUICK_SAMPLE : 1;
  const heads = Array.from({ length: 0x1_0000 / sample }, (_, index) => [index * sample + random.below(sample)]);
  for (const { bits, extension } of rows) {
    for (let count = 0; extension && count < SECOND_WORDS / sample; count++) {
      // Many of the bits that a row ignores are reserved, so they are often left clear.
      const share = random.pick([1, 2, 8]);
      heads.push(
        [bits, extension.replaceAll('.', () => (random.oneIn(share) ? '.' : '0'))].map((pattern) =>
          fillPattern(pattern, {}, random),
        ),
      );
    }
  }

  // If objdump reads a case as shorter than we do, it finds its way again among the NOPs.
  const image: number[] = [];
  const cases = heads.map((head) => {
    const words = [...head, ...Array.from({ length: LONGEST_INSTRUCTION }, () => operandWord(random))];
    const instruction = decoder.decode((offset) => words[offset / 2]);
    const address = 2 * image.length;
    image.push(...words.slice(0, Math.max(2, instruction.length / 2)), ...Array<number>(LONGEST_INSTRUCTION).fill(NOP));
    return {
      instruction,
      address,
      name: words
        .slice(0, 2)
        .map((word) => word.toString(16).padStart(4, '0'))
        .join(' '),
    };
  });
  const file = join(scratch, 'instructions');
  await writeFile(file, Buffer.from(Uint16Array.from(image).buffer).swap16());

  const lines = new Map<number, { text: string; words: number }>();
  const onLine = (line: string): void => {
    const [address, bytes, text] = line.split('\t');
    if (text && text !== 'nop') lines.set(parseInt(address, 16), { text, words: bytes.trim().split(' ').length });
  };
  await runTool(`${CROSS_PREFIX}objdump`, ['-Dz', '-b', 'binary', '-m', 'm68k:68030', '--insn-width=22', file], {
    onLine,
  });

  const withLength = (text: string, words: number): string =>
    text === ILLEGAL_TEXT ? text : `${text}; ${words} words`;
  for (const { instruction, address, name } of cases) {
    const { source, target, length } = instruction;
    const indexed = [source, target]
      .filter(({ mode }) => mode > Mode.Immediate)
      .map(({ mode }) => mode === Mode.Indexed);
    const { text, words } = lines.get(address) ?? { text: 'nop', words: 1 };
    tally.compare(
      name,
      withLength(fromMit(text, indexed), words),
      withLength(fromMotorola(disassemble(instruction, address)), length / 2),
    );
  }
}

export const binutilsSuite: Suite = {
  name: 'cpu-binutils',
  subject: 'all first words: legality, length, disassembly',
  oracle: 'GNU objdump',
  packages: ['binutils-m68k-linux-gnu'],
  explanations: BINUTILS_EXPLANATIONS,
  run,
};
