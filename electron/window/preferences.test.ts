import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Preferences } from './preferences';

function fileWith(text: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'trente-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'preferences.json'), text);
  return join(folder, 'preferences.json');
}

test.each(['', '{"view": {"the', 'null', '[]', '{"view": 3}'])('a file that holds %j gives the defaults', (text) => {
  expect(new Preferences(fileWith(text)).values).toMatchObject({ view: { theme: 'system' }, resume: [] });
});

test('one wrong value costs no other', () => {
  const file = fileWith('{"view": {"theme": "dark", "fontSize": 900}, "bounds": {"width": -1}, "welcomed": true}');
  expect(new Preferences(file).values).toMatchObject({
    view: { theme: 'dark', fontSize: 13 },
    bounds: undefined,
    welcomed: true,
  });
});
