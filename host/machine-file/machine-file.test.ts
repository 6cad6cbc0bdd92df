import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import published from '../../resources/machine.schema.json';
import { Library } from '../library';
import { configure } from '../machine-config';
import { createMachineFile, readMachineFile, updateMachineFile } from '.';
import { jsonSchema } from './schema';

const folder = mkdtempSync(join(tmpdir(), 'trente-'));
const file = join(folder, 'machine.json');
afterAll(() => rmSync(folder, { recursive: true }));

function load(content: string | Uint8Array) {
  writeFileSync(file, content);
  return readMachineFile(file);
}

describe('a file as editors save it', () => {
  const settings = { name: 'Café 🖥', memory: '64M', disks: [{ path: 'a.img' }] };
  const clean = JSON.stringify({ version: 1, ...settings }, undefined, 2);
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  test.each([
    ['clean', clean],
    ['with a byte-order mark', `\ufeff${clean}`],
    ['in UTF-16LE', utf16(`\ufeff${clean}`)],
    ['in UTF-16BE', utf16(`\ufeff${clean}`).swap16()],
    ['in UTF-16 with no mark', utf16(clean)],
    ['with CRLF', clean.replaceAll('\n', '\r\n')],
    ['with comments', `// Mine\n${clean.replace('"memory"', '/* more */ "memory"')}`],
    ['with trailing commas', clean.replace(/\}\s*\]\s*\}$/, '},],}')],
  ])('loads %s', async (_, content) => {
    expect((await load(content)).settings).toEqual(settings);
  });
});

test.each([
  ['"memroy": 4', '"memroy" is an unknown key'],
  ['"Disk": []', 'did you mean "disks"?'],
  ['"__proto__": {}', '"__proto__" is an unknown key'],
  ['"memory": "lots"', '"memory" must be a size such as "64M", not "lots"'],
  ['"memory": "2G"', '"memory": The virt board takes from 1 MiB to 1'],
  ['"engine": "steam"', '"engine" must be "jit" or "interpreter", not "steam"'],
  ['"disks": [{ "path": "a", "readonly": true }]', '"disks[0].readonly" is an unknown key'],
  ['"speed": "fast"', '"speed" must be a clock from 1MHz to 1000MHz, such as 25MHz, or unlimited, not "fast"'],
  ['"fpu": 68881, "cpu": 68060', '"fpu": The 68060 has its FPU on the chip'],
  ['"timing": "accurate", "cpu": 68040', '"timing": Accurate timing is for the 68020 and 68030'],
  ['"timing": "accurate", "engine": "jit"', 'cannot go with the jit engine'],
  ['"disks": [{}]', '"disks[0].path" is missing'],
  ['"display": { "width": 10, "height": 480 }', '"display.width" must be at least 640'],
  ['"rom": "a.bin"', 'The virt board has no ROM'],
  [`"append": "${'x'.repeat(256)}"`, '"append" must have at most 255'],
  ['"name": "again"', '"name" is given twice'],
  ['"version": 2', 'comes from a newer Trente'],
  ['"kernel": "C:\\Users\\me"', 'a backslash must be doubled'],
  ['"kernel": "C:\\new\\test"', 'a backslash must be doubled'],
  ["'memory': 4", 'straight double quotes'],
])('%s is reported with its line', async (line, message) => {
  const error = await load(`{\r\n  "name": "a",\r\n  ${line}\r\n}`).catch((problem) => problem);
  expect(error.message).toContain(`${file}, line 3: `);
  expect(error.message).toContain(message);
});

test.each([
  ['', 'the file is empty'],
  ['[]', 'a machine file is a JSON object'],
  ['['.repeat(100_000), 'nested too deeply'],
  [`{"disks": ${'['.repeat(3000)}${']'.repeat(3000)}}`, 'nested too deeply: the limit is 16 levels'],
  [`${'{"a":'.repeat(17)}1${'}'.repeat(17)}`, 'nested too deeply'],
  [`${'{"a":'.repeat(16)}1${'}'.repeat(16)}`, '"a" is an unknown key'],
  [`{${'"name": "a",\n'.repeat(15_000)}}`, 'line 2000: the file has too many values: the limit is 2000'],
  [`{${'"name": "a",\n'.repeat(1500)}}`, 'line 2: "name" is given twice (and many more)'],
  [`{"memory": "1${' '.repeat(250_000)}x"}`, 'this text is too long: the limit is 4096 characters'],
  [`{"${'k'.repeat(4097)}": 1}`, 'this text is too long'],
  [`{"${'k'.repeat(4096)}": {"a": 1, "a": 2}}`, /^.{0,300}$/],
  [Buffer.from('{"name": "Caf\xe9"}', 'latin1'), 'save it as UTF-8'],
  [' '.repeat(300_000), 'larger than 256 KiB'],
])('what is no machine file is refused (%#)', async (content, message) => {
  await expect(load(content)).rejects.toThrow(message);
});

test.each([
  [
    { mmu: '68851', cpu: '68020', timing: 'accurate' },
    { cpu: '68020', mmu: '68851', timing: 'accurate' },
  ],
  [
    { fpu: 'on-chip', cpu: '68040' },
    { cpu: '68040', fpu: '68040' },
  ],
])('keys that go with the processor are judged with it: %o', async (settings, hardware) => {
  expect(configure(await load(JSON.stringify(settings))).hardware).toMatchObject(hardware);
});

test('the largest machine that the format allows is within the limits', async () => {
  const device = { kind: 'device', baud: 9600, dataBits: 8, parity: 'odd', stopBits: 1, flow: 'rtscts', local: true };
  const bridges = Array.from({ length: 32 }, (_, n) => ({ ...device, path: `COM${n}`, guestPort: 1, watchOnly: true }));
  const forwards = Array.from({ length: 64 }, (_, n) => ({ protocol: 'tcp', hostPort: 2000 + n, guestPort: 23 }));
  const content = { serial: { bridges }, network: { forwards } };
  expect((await load(JSON.stringify(content))).settings).toMatchObject(content);
});

test('a file past the limits hides no other machine of the library', async () => {
  const library = new Library(join(folder, 'library'));
  const [good, bad] = [await library.create({ name: 'good' }), await library.create({ name: 'worse' })];
  writeFileSync(bad.file, `{"disks": ${'['.repeat(3000)}${']'.repeat(3000)}}`);
  expect(await library.list()).toMatchObject([good, { id: bad.id, problem: { name: 'MachineFileError' } }]);
});

test('paths are taken from the folder of the file, and written so', async () => {
  await createMachineFile(file, { kernel: join(folder, 'boot', 'vmlinux'), disks: [{ path: '../data.img' }] });
  const machine = await readMachineFile(folder);
  expect(machine.settings.kernel).toBe('boot/vmlinux');
  expect(configure(machine)).toMatchObject({
    boot: { kernel: join(folder, 'boot', 'vmlinux') },
    disks: [{ path: join(tmpdir(), 'data.img') }],
  });
});

test('an edit keeps comments and the other keys', async () => {
  await load('{\n  // Plenty\n  "memory": "64M",\n  "cpu": 68030,\n  "append": "quiet"\n}\n');
  await updateMachineFile(file, { memory: '32M', cpu: '68030' });
  expect(readFileSync(file, 'utf8')).toBe('{\n  // Plenty\n  "memory": "32M",\n  "cpu": 68030\n}\n');
});

test('neither a broken file nor a good one is overwritten by a bad edit', async () => {
  for (const [text, memory] of [
    ['{ "memory": ', '32M'],
    ['{}', '9G'],
  ]) {
    writeFileSync(file, text);
    await expect(updateMachineFile(file, { memory })).rejects.toThrow();
    expect(readFileSync(file, 'utf8')).toBe(text);
  }
});

test('the published schema is current: "npm run schema" writes it', () => {
  expect(published).toEqual(jsonSchema());
});
