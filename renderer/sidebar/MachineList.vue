<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { nextTick, useTemplateRef, watch } from 'vue';
import logo from '../../resources/icons/trente.svg';
import MachineIcon from '../library/MachineIcon.vue';
import StateLabel from '../library/StateLabel.vue';
import { useLibrary } from '../library/store';
import { POWER_COMMANDS } from '../machine/commands';
import { FILE_COMMANDS } from '../machine/file-commands';
import { popUpMenu, runCommand } from '../shell/commands';
import { useFocusTarget } from '../shell/focus';
import IconButton from '../shell/IconButton.vue';

const library = useLibrary();
const list = useTemplateRef('list');

const optionId = (machine: string): string => `machine-${encodeURIComponent(machine)}`;

function selectAt(index: number): void {
  const machine = library.machines.at(index);
  if (machine) library.select(machine.id);
}

async function showMenu(): Promise<void> {
  await nextTick();
  await popUpMenu([['power.start', 'power.pause'], ...POWER_COMMANDS, ...FILE_COMMANDS]);
}

useFocusTarget('library', () => list.value?.focus());
watch(
  () => library.selected?.id,
  () => list.value?.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' }),
  { flush: 'post' },
);
</script>

<template>
  <nav aria-label="Library">
    <header class="row">
      <img :src="logo" alt="" width="28" height="28" />
      <span class="brand grow">Trente</span>
      <IconButton :icon="Plus" label="New machine" command="library.new" />
    </header>
    <ul
      v-if="library.selected"
      ref="list"
      role="listbox"
      tabindex="0"
      aria-label="Machines"
      :aria-activedescendant="optionId(library.selected.id)"
      @keydown.up.prevent="runCommand('library.step-1')"
      @keydown.down.prevent="runCommand('library.step1')"
      @keydown.home.prevent="selectAt(0)"
      @keydown.end.prevent="selectAt(-1)"
      @keydown.enter.prevent="runCommand('power.start')"
      @keydown.delete.prevent="runCommand('library.delete')"
      @contextmenu.prevent="showMenu"
    >
      <li
        v-for="machine in library.machines"
        :id="optionId(machine.id)"
        :key="machine.id"
        role="option"
        :aria-selected="machine.id === library.selected.id"
        @pointerdown="library.select(machine.id)"
        @dblclick="runCommand('power.start')"
      >
        <MachineIcon :machine :size="34" />
        <span class="grow">
          <span class="name one-line" :title="machine.name">{{ machine.name }}</span>
          <StateLabel class="muted" :machine />
        </span>
      </li>
    </ul>
  </nav>
</template>

<style scoped>
nav {
  display: flex;
  flex: none;
  flex-direction: column;
  width: 240px;
  border-right: 1px solid var(--line);
  background: var(--surface);
}

@media (width < 1200px) {
  nav {
    width: 200px;
  }
}

header {
  flex: none;
  height: 52px;
  padding: 0 8px 0 14px;
}

.brand {
  font-size: 16px;
  font-weight: 650;
  letter-spacing: -0.01em;
}

ul {
  flex: 1;
  margin: 0;
  padding: 2px 8px 8px;
  overflow-y: auto;
  outline: none;
}

li {
  display: flex;
  align-items: center;
  gap: 10px;
  margin-bottom: 2px;
  padding: 8px;
  border-radius: 9px;
  font-size: 12px;
}

li:hover {
  background: var(--hover);
}

li[aria-selected='true'] {
  background: var(--accent-wash);
}

ul:focus-visible li[aria-selected='true'] {
  box-shadow: inset 0 0 0 2px var(--accent);
}

.name {
  display: block;
  font-size: 13px;
  font-weight: 550;
}
</style>
