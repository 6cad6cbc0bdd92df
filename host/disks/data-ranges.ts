import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import type { Readable } from 'node:stream';
import type { Range } from './disk-image';

const STAT_BLOCK_BYTES = 512;
/** Reading fewer zeros than this is quicker than starting a program. */
const HOLES_WORTH_FINDING = 16 << 20;

/** Node has no `lseek`. Perl, which nearly every Linux has, makes the calls on the open file that we lend it. */
const LIST_DATA = String.raw`
  my ($SEEK_DATA, $SEEK_HOLE, $ENXIO, $end) = (3, 4, 6, 0);
  open(my $file, '<&=', 3) or exit 1;
  while (my $start = sysseek($file, $end, $SEEK_DATA)) {
    $end = sysseek($file, $start, $SEEK_HOLE) or exit 1;
    print $start + 0, ' ', $end + 0, "\n";
  }
  exit($! == $ENXIO ? 0 : 1);`;

/** Rising ranges outside which a file holds only zeros. Where its holes cannot be found, that is the whole file. */
export async function dataRanges(descriptor: number): Promise<Range[]> {
  const { size, blocks } = fstatSync(descriptor);
  const sparse = process.platform === 'linux' && size - blocks * STAT_BLOCK_BYTES >= HOLES_WORTH_FINDING;
  return (sparse ? await askForRanges(descriptor).catch(() => undefined) : undefined) ?? [[0, size]];
}

async function askForRanges(descriptor: number): Promise<Range[] | undefined> {
  const perl = spawn('perl', ['-e', LIST_DATA], {
    stdio: ['ignore', 'pipe', 'ignore', descriptor],
    env: { PATH: process.env.PATH },
  });
  const [[status], listing] = await Promise.all([once(perl, 'close'), text(perl.stdout as Readable)]);
  if (status !== 0) return undefined;
  return [...listing.matchAll(/^(\d+) (\d+)$/gm)].map(([, start, end]) => [Number(start), Number(end)]);
}
