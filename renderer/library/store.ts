import { defineStore } from 'pinia';
import { computed, shallowRef, watchEffect } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import { onEvent } from '../shell/requests';
import { view } from '../shell/view';
import { machineFiles } from './requests';

/** The machines, as the main process reports them, and the one in view. */
export const useLibrary = defineStore('library', () => {
  const machines = shallowRef<readonly MachineSummary[]>([]);
  const selected = computed(() => find(view.selected) ?? machines.value.at(0));

  onEvent('machines', (reported) => (machines.value = reported));
  onEvent('machineOpened', select);

  async function load(): Promise<void> {
    machines.value = await machineFiles.list();
    // The main process acts on the machine in view too.
    watchEffect(() => selected.value && select(selected.value.id));
  }

  function find(id: string | undefined): MachineSummary | undefined {
    return machines.value.find((machine) => machine.id === id);
  }

  function select(id: string): void {
    view.selected = id;
  }

  /** Makes a command's `run` or `enabled` out of something to do with the machine in view. */
  function withSelected<Result>(action: (machine: MachineSummary) => Result): () => Result | false {
    return () => (selected.value ? action(selected.value) : false);
  }

  return { machines, selected, load, find, select, withSelected };
});
