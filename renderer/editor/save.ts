import { watch } from 'vue';
import { machineFiles } from '../library/requests';
import type { Draft } from './draft';

/** Has the host check the draft, which it does by the rules that it reads files with. */
export async function check(draft: Draft): Promise<void> {
  const { faults, hardware = draft.hardware } = await machineFiles.check(draft.settings);
  Object.assign(draft, { hostFaults: faults, hardware });
}

/** Has the host look into the files that the draft boots from. Answers may come out of order. */
export async function advise(draft: Draft): Promise<void> {
  const { bootSettings, stored } = draft;
  const advice = await machineFiles.adviseOnBoot({ settings: bootSettings, machine: stored?.id });
  if (JSON.stringify(bootSettings) === JSON.stringify(draft.bootSettings)) draft.advice = advice;
}

export function checkAsItChanges(draft: Draft): void {
  watch(
    () => JSON.stringify(draft.settings),
    () => check(draft),
    { immediate: true },
  );
  watch(
    () => JSON.stringify(draft.bootSettings),
    () => advise(draft),
    { immediate: true },
  );
}

/** Gives the machine's id. After a failure, the draft holds what is left to do. */
export async function save(draft: Draft): Promise<string> {
  const { settings, changes, stored } = draft;
  const id = stored?.id ?? (await machineFiles.create(settings));
  if (stored) await machineFiles.edit(id, changes);
  draft.stored = { id, settings };
  while (draft.blankDisks.length > 0) {
    await machineFiles.addBlankDisk(id, draft.blankDisks[0]);
    draft.dropBlankDisk(0);
  }
  return id;
}
