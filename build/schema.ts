/** `npm run schema`: publishes the schema of machine files, after a change to their keys. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { packageFolder } from '../guest/tools/folders';
import { jsonSchema } from '../host/machine-file/schema';

const file = join(packageFolder(), 'resources', 'machine.schema.json');
await writeFile(file, await format(JSON.stringify(jsonSchema()), { ...(await resolveConfig(file)), filepath: file }));
