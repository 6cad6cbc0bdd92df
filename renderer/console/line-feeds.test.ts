import { expect, test } from 'vitest';
import { LineFeeds } from './line-feeds';

/** A `|` stands for a line feed that gains a carriage return. */
test.each([
  ['a log with no time stamps', 'one|two|'],
  ['a terminal driver’s lines', 'one\r\ntwo\r\n'],
  ['a program that has placed the cursor', '\x1b[5;10Hone\ntwo\nthree'],
  ['a program on the alternate screen', '\x1b[?1049hone\r\ntwo\nthree\x1b[?1049lfour|'],
  ['a program for a VT100', '\x1b[?1h\x1b=one\r\ntwo\nthree\x1b[?1lfour|'],
  ['a panic over a program’s screen', '\x1b[?1049h\x1b[9;9H[   12.345678] Oops|[   12.345679] PC|'],
  ['a log after the screen was cleared', '\x1b[H\x1b[J# insmod x\r\none|two|'],
  ['a log after a reset', '\x1b[?1;1049h\x1b[2;2H\x1bcone|'],
])('%s, in one piece and a character at a time', (_, text) => {
  const [given, wanted] = [text.replaceAll('|', '\n'), text.replaceAll('|', '\r\n')];
  expect(new LineFeeds().straighten(given)).toBe(wanted);
  const feeds = new LineFeeds();
  expect([...given].map((character) => feeds.straighten(character)).join('')).toBe(wanted);
});
