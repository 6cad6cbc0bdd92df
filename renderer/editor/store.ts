import { until } from '@vueuse/core';
import { defineStore } from 'pinia';
import { reactive, shallowRef } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import type { OpenedFiles } from '../../electron/window/opened-files';
import type { MachineSettings } from '../../host/machine-file';
import { machineFiles } from '../library/requests';
import { useLibrary } from '../library/store';
import { fileName } from '../shell/format';
import { focusGuest } from '../shell/guest-focus';
import { notify } from '../shell/notices';
import { onEvent } from '../shell/requests';
import { Draft } from './draft';

/** Opens the machine editor. */
export const useEditor = defineStore('editor', () => {
  const library = useLibrary();
  const draft = shallowRef<Draft>();
  /** Tells one draft from the next. */
  const opening = shallowRef(0);

  /** A draft for another machine that holds the user's work stays until they have finished with it. */
  async function open(values: MachineSettings, stored?: Draft['stored']): Promise<Draft> {
    const choices = await machineFiles.choices();
    if (stored && draft.value?.stored?.id === stored.id) return draft.value;
    if (draft.value?.isTouched)
      notify({ kind: 'info', message: 'Save or cancel these settings, and the next will open.' });
    while (draft.value?.isTouched) await until(draft).changed();
    opening.value++;
    return (draft.value = reactive(new Draft(choices, values, stored)) as Draft);
  }

  async function create(name?: string): Promise<Draft> {
    if (draft.value && !draft.value.stored) return draft.value;
    return open({ name: unusedName(name ?? 'Linux'), builtInLinux: 'disk' });
  }

  async function edit({ id, settings = {} }: MachineSummary, { section = 'general' } = {}): Promise<Draft> {
    return Object.assign(await open(settings, { id, settings }), { section });
  }

  function close(): void {
    draft.value = undefined;
    focusGuest();
  }

  function unusedName(stem: string): string {
    let name = stem;
    for (let number = 2; library.machines.some((machine) => machine.name === name); number++)
      name = `${stem} ${number}`;
    return name;
  }

  /** A kernel makes a new machine; the other parts go to the settings that are open, or else the machine in view. */
  async function take({ kernel, initrd, share, disks }: OpenedFiles): Promise<void> {
    const { selected } = library;
    const isNew = kernel !== undefined || (!draft.value && !selected?.settings);
    const name = fileName(kernel ?? disks.at(0) ?? 'Linux');
    const target = await (isNew || !selected ? create(name) : (draft.value ?? edit(selected)));
    if (kernel) target.chooseBoot('kernel');
    if (disks.length > 0) target.set('disks', [...(target.values.disks ?? []), ...disks.map((path) => ({ path }))]);
    if (share) target.set('share', { path: share, readOnly: false });
    if (initrd) target.set('initrd', initrd);
    if (kernel) target.set('kernel', kernel);
    if (kernel || initrd) target.section = 'general';
    else target.section = share ? 'share' : 'disks';
  }

  onEvent('filesOpened', take);
  onEvent('settingsOpened', open);

  return { draft, opening, create, edit, close };
});
