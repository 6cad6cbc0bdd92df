import { renameSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import * as z from 'zod/mini';
import { codeOf } from '../../errors';
import { MIB } from '../../sizes';
import { type Sync, syncFolder } from '../../storage/descriptors';
import { PARTIAL_SUFFIX } from '../../storage/drafts';
import { placeFile } from '../../storage/place-file';
import { readBounded } from '../../storage/read-file';
import { sha256 } from '../content';
import { damaged } from '../errors';
import { FORMAT_VERSION, parseJson, parseWith, refuseNewer } from '../format/description';

const LARGEST_DOCUMENT = 400 * MIB;

export const hashSchema = z.string().check(z.regex(/^[\da-f]{64}$/));

/** Writes one of the store's JSON files, with a version and a checksum, whole or not at all. */
export async function writeDocument(path: string, fields: object, sync?: Sync): Promise<void> {
  await placeFile(path, Buffer.from(textOf(fields)), sync);
  await syncFolder(dirname(path), sync);
}

/** For a file that only orders the tree: neither a power cut that loses it nor a full disk does any harm. */
export function jotDocument(path: string, fields: object): void {
  try {
    writeFileSync(path + PARTIAL_SUFFIX, textOf(fields));
    renameSync(path + PARTIAL_SUFFIX, path);
  } catch {
    // The next collection removes what is left.
  }
}

function textOf(fields: object): string {
  const body = { version: FORMAT_VERSION, ...fields };
  return `${JSON.stringify({ ...body, sha256: sha256(JSON.stringify(body)) })}\n`;
}

/** Gives `undefined` when there is no such file. */
export function readDocument<Fields>(path: string, schema: z.ZodMiniType<Fields>): Fields | undefined {
  const name = basename(path);
  let bytes;
  try {
    bytes = readBounded(path, LARGEST_DOCUMENT);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
  if (!bytes) throw damaged(`${name} is too large`);
  const document = parseJson(bytes, name);
  refuseNewer(document);
  const { sha256: checksum, version, ...fields } = Object(document) as Record<string, unknown>;
  if (checksum !== sha256(JSON.stringify({ version, ...fields })))
    throw damaged(`the checksum of ${name} does not match`);
  return parseWith(schema, fields, name);
}

/** For a file that only saves work or orders the tree: losing it loses no snapshot. */
export function readDocumentIfSound<Fields>(path: string, schema: z.ZodMiniType<Fields>): Fields | undefined {
  try {
    return readDocument(path, schema);
  } catch {
    return undefined;
  }
}
