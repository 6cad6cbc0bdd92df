<script setup lang="ts">
import { Pause } from '@lucide/vue';
import { computed, nextTick, useTemplateRef, watch } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import ConsoleView from '../console/ConsoleView.vue';
import DisplayView from '../display/DisplayView.vue';
import { isAway } from '../library/words';
import { focusGuest } from '../shell/guest-focus';
import ResizeHandle from '../shell/ResizeHandle.vue';
import { fullScreen, view } from '../shell/view';
import BrokenMachine from './BrokenMachine.vue';
import MachineOverview from './MachineOverview.vue';
import { isFillingIn } from './waiting-keys';

const SPLIT = { least: 0.15, most: 0.85 };

const { machine } = defineProps<{ machine: MachineSummary }>();

const screens = useTemplateRef('screens');

const isOn = computed(() => !isAway(machine) && machine.phase !== 'starting');
const showsDisplay = computed(() => isOn.value && machine.hasDisplay && view.layout !== 'console');
const showsFirst = computed(() => showsDisplay.value || !isOn.value);
const showsConsole = computed(() => (isOn.value ? !showsDisplay.value || view.layout !== 'display' : machine.hasRun));
const between = computed(() => (showsDisplay.value && view.layout === 'beside' ? 'columns' : 'rows'));

function moveSplit(pixels: number): void {
  const room = screens.value?.[between.value === 'rows' ? 'clientHeight' : 'clientWidth'];
  if (room) view.split = Math.max(SPLIT.least, Math.min(view.split + pixels / room, SPLIT.most));
}

// A machine that comes on is ready for typing, unless the user is filling something in.
watch([isOn, () => view.layout], async () => {
  await nextTick();
  if (isOn.value && !isFillingIn()) focusGuest();
});
</script>

<template>
  <div ref="screens" class="screens" :class="[between, { full: fullScreen }]">
    <div
      v-if="showsFirst"
      class="pane"
      :class="{ inset: showsDisplay && !fullScreen }"
      :style="{ flexGrow: showsConsole ? view.split : 1 }"
    >
      <DisplayView v-if="showsDisplay" :machine="machine.id" />
      <MachineOverview v-else-if="machine.settings" :machine />
      <BrokenMachine v-else :machine />
    </div>
    <ResizeHandle
      v-if="showsFirst && showsConsole"
      label="Size of the console"
      :between
      :percent="view.split * 100"
      @move="moveSplit"
    />
    <div v-if="showsConsole" class="pane" :style="{ flexGrow: showsFirst ? 1 - view.split : 1 }">
      <ConsoleView :machine />
    </div>
    <p v-if="machine.phase === 'paused'" class="paused row"><Pause :size="14" />Paused</p>
  </div>
</template>

<style scoped>
.screens {
  position: relative;
  display: flex;
  flex: 1;
  min-width: 0;
  background: var(--stage);
}

.full {
  --stage: black;
}

.rows {
  flex-direction: column;
}

.pane {
  flex-basis: 0;
  overflow: hidden;
}

.columns > .pane:last-of-type {
  min-width: min(330px, 50%);
}

.inset {
  padding: 8px;
}

/* Shows where the keys go. */
.inset:focus-within {
  box-shadow: inset 0 0 0 2px var(--accent);
}

.paused {
  position: absolute;
  right: 24px;
  bottom: 12px;
  padding: 2px 12px;
  border-radius: 20px;
  background: var(--accent);
  color: var(--on-accent);
  font-weight: 550;
  pointer-events: none;
}
</style>
