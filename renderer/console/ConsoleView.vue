<script setup lang="ts">
import { AArrowDown, AArrowUp, Download, Search, SquareTerminal } from '@lucide/vue';
import { useResizeObserver } from '@vueuse/core';
import { onMounted, useTemplateRef, watch } from 'vue';
import { popUpMenu } from '../shell/commands';
import { setEditing } from '../shell/edit-commands';
import { useFocusTarget } from '../shell/focus';
import IconButton from '../shell/IconButton.vue';
import { application } from '../shell/requests';
import { view } from '../shell/view';
import { searchRequests } from './commands';
import ConsoleSearch from './ConsoleSearch.vue';
import { GuestTerminal } from './guest-terminal';

const CONTEXT_MENU = [
  ['edit.copy', 'edit.paste', 'edit.selectAll'],
  ['console.find', 'console.clear', 'console.saveLog'],
];

const { machine } = defineProps<{ machine: string; watchOnly?: boolean }>();

const guest = GuestTerminal.of(machine);
const { terminal } = guest;
const screen = useTemplateRef('screen');

function closeSearch(): void {
  searchRequests.value = 0;
  terminal.focus();
}

onMounted(() => {
  if (!screen.value) return;
  guest.showIn(screen.value);
  setEditing(screen.value, {
    copy: () => terminal.hasSelection() && application.writeClipboard(terminal.getSelection()),
    paste: async () => terminal.paste(await application.readClipboard()),
    selectAll: () => terminal.selectAll(),
  });
});
useResizeObserver(screen, () => guest.fit());
watch(
  () => view.fontSize,
  () => guest.fit(),
  { flush: 'post' },
);
useFocusTarget('console', () => terminal.focus());
searchRequests.value = 0;
</script>

<template>
  <section class="console" aria-label="Serial console">
    <header class="pane-header">
      <SquareTerminal :size="15" />
      <h2 class="grow one-line">Serial console{{ watchOnly ? ' (watching only)' : '' }}</h2>
      <ConsoleSearch v-if="searchRequests > 0" :search="guest.search" @close="closeSearch" />
      <template v-else>
        <IconButton :icon="Search" label="Find" command="console.find" />
        <IconButton :icon="AArrowDown" label="Smaller text" command="console.smaller" repeats />
        <IconButton :icon="AArrowUp" label="Larger text" command="console.larger" repeats />
        <IconButton :icon="Download" label="Save the log" command="console.saveLog" />
      </template>
    </header>
    <div ref="screen" class="screen" @contextmenu.prevent="popUpMenu(CONTEXT_MENU)" />
  </section>
</template>

<style scoped>
.console {
  display: flex;
  flex-direction: column;
  height: 100%;
  background: var(--paper);
}

.console:has(.screen:focus-within) .pane-header {
  color: var(--accent);
}

.pane-header > svg {
  flex: none;
}

.screen {
  flex: 1;
  min-height: 0;
  padding: 8px 0 4px 12px;
  overflow: hidden;
  font-variant-ligatures: none;
}

.screen :deep(.xterm-viewport) {
  background: none;
}
</style>
