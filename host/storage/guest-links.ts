/**
 * A link that a guest makes in a shared folder outlasts its run, and must never lead Trente astray in a later one.
 * So it carries a mark wherever it is moved or copied: a set count of microseconds in its time of change.
 */
import { lstatSync, lutimesSync, type PathLike } from 'node:fs';
import { dirname } from 'node:path';
import { liesWithin, routeTo } from './paths';

const MARK_MICROSECONDS = 680_309n;
const MICROSECONDS_A_SECOND = 1_000_000n;

/** Does nothing to any other kind of file. */
export function markIfLink(path: PathLike): void {
  const stats = lstatSync(path);
  if (!stats.isSymbolicLink()) return;
  // The half allows for rounding.
  const fraction = (Number(MARK_MICROSECONDS) + 0.5) / Number(MICROSECONDS_A_SECOND);
  lutimesSync(path, stats.atime, Math.max(0, Math.floor(stats.mtimeMs / 1000)) + fraction);
}

export function isGuestLink(link: string): boolean {
  const stats = lstatSync(link, { bigint: true, throwIfNoEntry: false });
  return stats !== undefined && (stats.mtimeNs / 1000n) % MICROSECONDS_A_SECOND === MARK_MICROSECONDS;
}

export function guestLinkError(link: string): Error {
  return new Error(`a guest made the link ${link}, so Trente does not follow it`);
}

/** Before a read. A guest's link may lead to a file beside or below it, as `vmlinux` does to `out/vmlinux-6.12`. */
export function refuseGuestLinks(path: string): void {
  const { real, links } = routeTo(path);
  const astray = links.find((link) => isGuestLink(link) && !liesWithin(real, dirname(link)));
  if (astray !== undefined) throw guestLinkError(astray);
}
