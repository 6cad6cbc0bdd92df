import { z } from 'zod';
import { BOARD_DESCRIPTIONS, BOARD_NAMES, DEFAULT_BOARD } from '../../core/boards';
import { CPU_NAMES } from '../../core/cpu/chips';
import { networkSchema } from '../network/schema';
import { shareSchema } from '../share/settings';
import { parseSize, SIZE_PATTERN } from '../sizes';
import { parseSpeed, SPEED_PATTERN, SPEED_PROBLEM } from '../speeds';
import { serialSchema } from './bridge-schema';

export const FORMAT_VERSION = 1;
export const LONGEST_NAME = 200;
export const LONGEST_COMMAND_LINE = 255;

export const BOARDS = BOARD_NAMES;
export const CPUS = CPU_NAMES;
export const MMUS = ['68851', 'none'] as const;
export const FPUS = ['68881', '68882', 'on-chip', 'none'] as const;
export const ENGINES = ['jit', 'interpreter'] as const;
export const TIMINGS = ['fast', 'accurate'] as const;
export const CLOCKS = ['host', 'counted'] as const;

/** What a key means when it is left out. The memory size and the display depend on the board. */
export const DEFAULTS = {
  board: DEFAULT_BOARD,
  cpu: '68030',
  mmu: 'none',
  fpu: '68881',
  engine: 'jit',
  clock: 'host',
  timing: 'fast',
  speed: 'unlimited',
} as const;

const path = z
  .string()
  .min(1, 'must name a file')
  .refine(
    (text) => !/\p{Cc}/u.test(text),
    'has a control character in it: a backslash must be doubled, or written as /',
  );

/** People write a chip's number without quotes too. */
function chip<const Names extends readonly [string, ...string[]]>(names: Names): z.ZodType<Names[number]> {
  const numbers = names.map(Number).filter(Number.isInteger);
  return z.literal([...names, ...numbers]).transform(String);
}

const memory = z
  .union([z.string().meta({ pattern: SIZE_PATTERN }), z.number()], 'must be a size such as "64M"')
  .refine((size) => parseSize(size) !== undefined, 'must be a size such as "64M"');

const speed = z
  .string(SPEED_PROBLEM)
  .meta({ pattern: SPEED_PATTERN })
  .refine((text) => parseSpeed(text) !== undefined, SPEED_PROBLEM);

const disk = z.strictObject({
  path: path.describe('A raw disk image. A file whose name ends in .iso is a read-only CD-ROM.'),
  readOnly: z.boolean().optional().describe('The guest cannot write to it.'),
});

/** What some board can show. */
function pixels(side: 'width' | 'height'): z.ZodInt {
  const displays = Object.values(BOARD_DESCRIPTIONS).flatMap(({ display }) => display ?? []);
  const ends = displays.flatMap(({ least, most }) => [least[side], most[side]]);
  return z
    .int()
    .min(Math.min(...ends))
    .max(Math.max(...ends));
}

const display = z.strictObject({ width: pixels('width'), height: pixels('height') });

/** Every key is optional. Paths are taken from the file's own folder. */
export const settingsSchema = z
  .strictObject({
    name: z.string().trim().min(1).max(LONGEST_NAME).describe('Any text. If left out, the name of the folder.'),
    board: z.enum(BOARDS).describe(`If left out, ${DEFAULTS.board}.`),
    cpu: chip(CPUS).describe(`The processor. If left out, ${DEFAULTS.cpu}.`),
    mmu: chip(MMUS).describe('An MMU for the 68020. The other processors have their own.'),
    fpu: chip(FPUS).describe(
      `The floating-point unit. If left out, ${DEFAULTS.fpu}; or on-chip, for a 68040 or 68060.`,
    ),
    memory: memory.describe('A size such as "64M" or "1G". A bare number counts mebibytes.'),
    builtInLinux: z
      .enum(['disk', 'initrd'])
      .describe('Boot the built-in Linux, from a root disk of its own in this folder or from its initrd alone.'),
    kernel: path.describe('An m68k ELF file, plain or gzipped.'),
    initrd: path.describe("The kernel's initial RAM disk."),
    append: z
      .string()
      .max(LONGEST_COMMAND_LINE)
      .describe("The kernel's command line. For the built-in Linux, words to add to its own."),
    rom: path.describe("A dump of the board's ROM, in place of Trente's firmware."),
    disks: z.array(disk).describe('In the order in which the guest finds them.'),
    display: z
      .union([display, z.literal(false)], 'must be false, or a size such as { "width": 1024, "height": 768 }')
      .describe('The size of the screen, or false for no screen, keyboard and mouse.'),
    serial: serialSchema.describe('Bridges from the serial ports to the host.'),
    network: networkSchema.describe('The network card.'),
    share: shareSchema.describe('A folder of the host that the guest can mount.'),
    engine: z.enum(ENGINES).describe('jit, the default, compiles hot code; interpreter is the slow reference.'),
    clock: z.enum(CLOCKS).describe('host, the default, follows the wall clock; counted makes every run alike.'),
    timing: z
      .enum(TIMINGS)
      .describe(
        "fast by default; accurate models a 68020's or 68030's caches, clocks and bus cycles, on the interpreter.",
      ),
    speed: speed.describe('A clock such as "25MHz" holds the processor to that pace. If left out, unlimited.'),
  })
  .partial();

export const fileSchema = z
  .strictObject({
    $schema: z.string().optional().describe('Where an editor finds this schema.'),
    version: z.literal(FORMAT_VERSION).optional().describe('The version of this format. If left out, 1.'),
    ...settingsSchema.shape,
  })
  .meta({ title: 'A Trente machine' });

export type MachineSettings = z.output<typeof settingsSchema>;
export type DiskSettings = z.output<typeof disk>;

/** The published description of a machine file, for editors and other programs. */
export function jsonSchema(): object {
  return z.toJSONSchema(fileSchema, { io: 'input', target: 'draft-7' });
}
