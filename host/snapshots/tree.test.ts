import { expect, test } from 'vitest';
import { lastLines } from './last-lines';
import { treeOrder } from './tree';

test('the latest child goes on in its column, and earlier ones branch off', () => {
  const snapshots = ['a', 'ba', 'cb', 'db', 'e', 'fc', 'gd'].map(([id, parent = null]) => ({ id, parent }));
  const drawn = treeOrder(snapshots).map(
    ({ snapshot, depth, first, last }) => `${' '.repeat(depth)}${first ? '(' : ''}${snapshot.id}${last ? ')' : ''}`,
  );
  expect(drawn).toEqual(['(a', 'b', ' (c', ' f)', 'd', 'g)', '(e)']);
});

test("a console's last lines come without what a terminal would obey", () => {
  const output = Buffer.from('one\r\n\x1b[1mtwo\x1b[0m\x07\r\n10%\r99%\r\n# \x1b[6n');
  expect(lastLines(output, 3)).toBe('two\n99%\n# ');
  expect(lastLines(Buffer.from('\x1b[1;1Hone\x1b[2;1Htwo'), 2)).toBe('one\ntwo');
});
