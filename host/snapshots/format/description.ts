import * as z from 'zod/mini';
import { BOARD_NAMES } from '../../../core/boards';
import { checkHardware } from '../../../core/boards/check-hardware';
import { CPU_NAMES, FPU_NAMES } from '../../../core/cpu/chips';
import type { DriveKind, Hardware } from '../../../core/machine-types';
import { MIB } from '../../../core/memory/sizes';
import { SECTOR_BYTES } from '../../disks/disk-file';
import { STATE_VERSION } from '../compatibility/migrations';
import type { Content } from '../content';
import { damaged, SnapshotError } from '../errors';
import { labelProblem } from './label';

export const FORMAT_NAME = 'trente-snapshot';
export const FORMAT_VERSION = 1;

export const PART = {
  state: 'state.json',
  stateBytes: 'state.bin',
  ram: 'ram',
  kernel: 'kernel',
  initrd: 'initrd',
  rom: 'rom',
  thumbnail: 'thumbnail.png',
  serial: (port: number): string => `serial${port}`,
  disk: (drive: number): string => `disk${drive}`,
} as const;

const LARGEST_DISK = 2 ** 41;
const LARGEST_HISTORY = 16 * MIB;
const LARGEST_PARTS = {
  [PART.state]: 16 * MIB,
  [PART.stateBytes]: 512 * MIB,
  [PART.kernel]: 1024 * MIB,
  [PART.initrd]: 1024 * MIB,
  [PART.rom]: 16 * MIB,
  [PART.thumbnail]: MIB,
};
const LONGEST_RELEASE = 40;

/** Takes a record, so that the compiler tells of a name that is missing. */
function oneOf<Name extends string>(names: Readonly<Record<Name, unknown>>): z.ZodMiniType<Name> {
  return z.custom<Name>((value) => typeof value === 'string' && Object.hasOwn(names, value));
}

export const count = z.int().check(z.nonnegative());

const hardwareSchema = z.strictObject({
  board: z.enum(BOARD_NAMES),
  cpu: z.enum(CPU_NAMES),
  mmu: z.optional(z.literal('68851')),
  fpu: z.enum(FPU_NAMES),
  timing: z.optional(z.literal('accurate')),
  memory: count,
  drives: z.readonly(z.array(oneOf<DriveKind>({ disk: true, cdrom: true }))),
  serialPorts: count,
  display: z.optional(z.strictObject({ width: count, height: count })),
  mac: z.optional(z.string()),
  share: z.boolean(),
} satisfies Record<keyof Hardware, unknown>);

/** Strict, as every schema of the format is: there is no key in which a file could name something on the host. */
export const descriptionSchema = z.strictObject({
  release: z.string().check(z.maxLength(LONGEST_RELEASE), z.regex(/^[\w.+-]+$/)),
  stateVersion: z.int().check(z.positive()),
  name: z.string(),
  note: z.string(),
  created: z.iso.datetime(),
  clock: z.enum(['host', 'counted']),
  hardware: hardwareSchema,
  commandLine: z.optional(z.string()),
  disks: z.array(z.strictObject({ readOnly: z.boolean() })),
});

/** All that a snapshot says of itself, the same in a store and in a file. */
export type Description = z.infer<typeof descriptionSchema>;

export interface Snapshot {
  readonly description: Description;
  readonly parts: ReadonlyMap<string, Content>;
}

export function partOf<Part>(parts: ReadonlyMap<string, Part>, name: string): Part {
  const part = parts.get(name);
  if (part === undefined) throw damaged(`it has no ${name}`);
  return part;
}

const versionsSchema = z.object({
  version: z.number(),
  description: z.catch(z.optional(z.object({ stateVersion: z.optional(z.number()) })), undefined),
});

/** Asked before anything else is read, since a newer release may have changed all the rest. */
export function refuseNewer(document: unknown): void {
  const { data } = versionsSchema.safeParse(document);
  if (!data) return;
  const versions = [
    { of: 'format', found: data.version, known: FORMAT_VERSION },
    { of: 'state', found: data.description?.stateVersion ?? 0, known: STATE_VERSION },
  ];
  for (const { of, found, known } of versions) {
    if (found <= known) continue;
    throw new SnapshotError(
      `it is from a newer release of Trente (${of} version ${found}; this one reads up to ${known})`,
    );
  }
}

export function parseJson(bytes: Uint8Array, name: string): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw damaged(`${name} is not JSON`);
  }
}

export function parseWith<Value>(schema: z.ZodMiniType<Value>, document: unknown, name: string): Value {
  const { data, error } = schema.safeParse(document);
  if (!error) return data;
  const [issue] = error.issues;
  const unknown = issue.code === 'unrecognized_keys';
  const field = JSON.stringify([...issue.path, ...(unknown ? issue.keys.slice(0, 1) : [])].join('.'));
  throw damaged(`${name} has ${unknown ? 'the unknown field' : 'a wrong value for'} ${field}`);
}

/** Holds the parts' stated sizes against the hardware, before anything is unpacked. */
export function checkSnapshot(description: Description, parts: ReadonlyMap<string, { readonly size: number }>): void {
  const { hardware, disks } = description;
  checkHardware(hardware);
  const problem = labelProblem(description);
  if (problem) throw damaged(problem);
  if (disks.length !== hardware.drives.length) throw damaged('its disks do not match its drives');
  if (partOf(parts, PART.ram).size !== hardware.memory) throw damaged('its RAM is not of the size that it states');
  const largest = new Map<string, number>([...Object.entries(LARGEST_PARTS), [PART.ram, hardware.memory]]);
  for (let port = 0; port < hardware.serialPorts; port++) largest.set(PART.serial(port), LARGEST_HISTORY);
  for (const drive of disks.keys()) {
    if (partOf(parts, PART.disk(drive)).size % SECTOR_BYTES !== 0) throw damaged('a disk ends within a sector');
    largest.set(PART.disk(drive), LARGEST_DISK);
  }
  for (const name of [PART.state, PART.stateBytes]) partOf(parts, name);
  for (const [name, { size }] of parts) {
    const limit = largest.get(name);
    if (limit === undefined) throw damaged(`it has the unknown part ${JSON.stringify(name)}`);
    if (size > limit) throw new SnapshotError(`its ${name} has ${size} bytes, and a snapshot holds at most ${limit}`);
  }
}
