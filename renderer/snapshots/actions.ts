import { shallowRef } from 'vue';
import type feature from '../../electron/features/snapshots';
import type { MachineSummary } from '../../electron/machines/summary';
import type { SnapshotKind, SnapshotLabel } from '../../host/protocol';
import { isOff, isRunning } from '../library/words';
import { asSentence } from '../shell/format';
import { confirm, notify } from '../shell/notices';
import { once } from '../shell/once';
import { requestsOf } from '../shell/requests';

/** A snapshot that cannot be read has no kind. */
interface Doomed {
  readonly id: string;
  readonly name: string;
  readonly kind?: SnapshotKind;
}

const FORCED_LOADS = {
  changed: {
    title: 'The disk was changed',
    offer: 'Trente can keep the disk as it is now in a snapshot, and then load.',
    button: 'Keep It and Load',
  },
  missing: {
    title: 'A disk is not at hand',
    offer: 'What the guest writes to a temporary copy is kept only in snapshots.',
    button: 'Load on a Copy',
  },
};

export const snapshots = requestsOf<typeof feature>('snapshots');

/** The name and note that the panel's dialog is asking for: of a snapshot, or with no `id`, of a new one. */
export const labelling = shallowRef<SnapshotLabel & { readonly id?: string }>();

export function canSave(machine: MachineSummary): boolean {
  return isRunning(machine) || machine.phase === 'paused' || machine.phase === 'halted';
}

export function canLoad(machine: MachineSummary): boolean {
  return canSave(machine) || (isOff(machine) && machine.settings !== undefined);
}

/** A second load that came before the first had ended would take its place in Undo. */
export function load(machine: string, snapshot: string): Promise<void> {
  return once(`load ${machine}`, () => loadOrAsk(machine, snapshot));
}

async function loadOrAsk(machine: string, snapshot: string): Promise<void> {
  const refusal = await snapshots.load(machine, { snapshot, force: false });
  if (refusal === undefined) return;
  const { title, offer, button } = FORCED_LOADS[refusal.disk];
  if (await confirm(title, `${asSentence(refusal.message)} ${offer}`, button)) {
    await snapshots.load(machine, { snapshot, force: true });
  }
}

export async function quickSave(machine: string): Promise<void> {
  await snapshots.save(machine, { kind: 'quick' });
  notify({ kind: 'success', message: 'Quick save taken.' });
}

export async function quickLoad(machine: string): Promise<void> {
  const quick = (await snapshots.tree(machine)).rows.filter(({ snapshot }) => snapshot.kind === 'quick');
  const latest = quick.sort((a, b) => a.age - b.age).at(0);
  if (latest) await load(machine, latest.snapshot.id);
  else notify({ kind: 'info', message: 'This machine has no quick save yet.' });
}

export async function undoLoad(machine: string): Promise<void> {
  const { undo } = await snapshots.tree(machine);
  if (undo) await load(machine, undo);
  else notify({ kind: 'info', message: 'There is no load to undo.' });
}

export async function remove(machine: string, { id, name, kind }: Doomed): Promise<void> {
  const isSuspension = kind === 'suspend';
  const message = isSuspension
    ? 'The machine is suspended in this state. Its running programs are lost, with all that they have not written to its disks, and its next start boots afresh. This cannot be undone.'
    : 'This cannot be undone. The machine and its other snapshots stay as they are.';
  const confirmed = isSuspension
    ? confirm('Discard the suspended state?', message, 'Discard')
    : confirm(`Delete “${name}”?`, message, 'Delete');
  if (await confirmed) await snapshots.remove(machine, id);
}
