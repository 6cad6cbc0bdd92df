<script setup lang="ts">
import { AArrowDown, AArrowUp, Download, Search, SquareTerminal } from '@lucide/vue';
import { computed, nextTick, watch } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import { useFocusTarget } from '../shell/focus';
import { asSentence } from '../shell/format';
import { isGuests } from '../shell/guest-focus';
import IconButton from '../shell/IconButton.vue';
import { searchRequests } from './commands';
import ConsoleSearch from './ConsoleSearch.vue';
import { GuestTerminal } from './guest-terminal';
import { chosenLines, type Line, lineOf } from './lines';
import TerminalScreen from './TerminalScreen.vue';

const { machine } = defineProps<{ machine: MachineSummary }>();

const line = computed(() => lineOf(machine));
const guest = computed(() => GuestTerminal.of(machine.id, line.value));
const titles = computed((): Record<Line, string> => ({
  console: `Serial console${machine.settings?.serial?.watchOnly ? ' (watching only)' : ''}`,
  terminal: 'Terminal',
}));

const remark = computed(() => {
  const { terminal } = machine;
  if (terminal?.state === 'unavailable')
    return `A shell on this board needs the network. ${asSentence(terminal.problem)}`;
  if (terminal?.state === 'connecting') return 'Waiting for the guest’s telnet server…';
  return terminal && line.value === 'console' ? 'Linux reads no keys here: its shell is under Terminal.' : '';
});

function takeFocus(): void {
  guest.value.terminal.focus();
}

function closeSearch(): void {
  searchRequests.value = 0;
  takeFocus();
}

watch(line, async () => {
  const hadFocus = isGuests(document.activeElement);
  searchRequests.value = 0;
  await nextTick();
  if (hadFocus) takeFocus();
});
useFocusTarget('console', takeFocus);
searchRequests.value = 0;
</script>

<template>
  <section class="console" aria-label="Serial console">
    <header class="pane-header">
      <SquareTerminal :size="15" />
      <div v-if="machine.terminal" class="tabs" role="tablist" aria-label="Consoles">
        <button
          v-for="(title, id) in titles"
          :key="id"
          type="button"
          role="tab"
          :aria-selected="id === line"
          @click="chosenLines.set(machine.id, id)"
        >
          {{ title }}
        </button>
      </div>
      <h2 v-else class="one-line">{{ titles.console }}</h2>
      <p class="remark grow one-line" :title="remark">{{ remark }}</p>
      <ConsoleSearch v-if="searchRequests > 0" :search="guest.search" @close="closeSearch" />
      <template v-else>
        <IconButton :icon="Search" label="Find" command="console.find" />
        <IconButton :icon="AArrowDown" label="Smaller text" command="console.smaller" repeats />
        <IconButton :icon="AArrowUp" label="Larger text" command="console.larger" repeats />
        <IconButton :icon="Download" label="Save the log" command="console.saveLog" />
      </template>
    </header>
    <TerminalScreen :key="line" :guest />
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

.tabs {
  display: flex;
  flex: none;
  gap: 2px;
  margin-left: 6px;
}

.tabs button {
  padding: 3px 10px;
  border: 0;
  border-radius: 7px;
  background: none;
  color: var(--muted);
  font-size: 12px;
  font-weight: 600;
  cursor: pointer;
}

.tabs button:hover {
  background: var(--hover);
}

.tabs button[aria-selected='true'] {
  background: var(--accent-wash);
  color: var(--accent);
}

.remark {
  padding-left: 10px;
  color: var(--muted);
  font-size: 12px;
}
</style>
