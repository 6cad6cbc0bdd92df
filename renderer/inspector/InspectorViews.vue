<script setup lang="ts">
import { ArrowDownToDot, Pause, Play, RedoDot } from '@lucide/vue';
import { useIntervalFn } from '@vueuse/core';
import { ElSegmented } from 'element-plus';
import { computed, watch } from 'vue';
import type { LogicalAccess } from '../../host/protocol/debug';
import IconButton from '../shell/IconButton.vue';
import { onEvent } from '../shell/requests';
import { hex, inspector, revision, useAnswer } from './answers';
import CodeView from './CodeView.vue';
import ExceptionsView from './ExceptionsView.vue';
import MemoryView from './MemoryView.vue';
import MmuView from './MmuView.vue';
import PartsView from './PartsView.vue';
import { placesOf } from './places';
import './inspector.css';

const VIEWS = ['Code', 'Memory', 'MMU', 'Exceptions', 'Devices'];
const REFRESH_MILLISECONDS = 1000;
const REASONS = { breakpoint: 'At a breakpoint', watchpoint: 'At a watchpoint', step: 'Paused' };

const { machine, running } = defineProps<{ machine: string; running: boolean }>();

const places = placesOf(machine);
// First, so that every answer has the breakpoints in it.
void inspector.observe(machine, true);
const { value: inspection, failure } = useAnswer(() => inspector.inspect(machine));

const headline = computed(() => {
  const stop = inspection.value?.stop;
  if (running) return 'Running';
  return stop?.reason === 'exception' ? stop.exception.name : REASONS[stop?.reason ?? 'step'];
});

function explain({ address, space, write }: LogicalAccess): void {
  Object.assign(places.mmu, { address: `$${hex(address)}`, space, write });
  places.view = 'MMU';
}

watch(inspection, (now) => {
  if (now?.stop?.reason !== 'exception' || now.instructions === places.explained) return;
  places.explained = now.instructions;
  if (now.stop.exception.access) explain(now.stop.exception.access);
});
watch(
  () => running,
  () => revision.value++,
);
onEvent('debuggerStopped', (event) => event.machine === machine && revision.value++);
onEvent('guestReplaced', (event) => event.machine === machine && revision.value++);
useIntervalFn(() => running && revision.value++, REFRESH_MILLISECONDS);
</script>

<template>
  <div class="inspector">
    <div class="row">
      <IconButton v-if="running" :icon="Pause" label="Break in" command="power.pause" />
      <IconButton v-else :icon="Play" label="Continue" command="power.start" />
      <IconButton :icon="ArrowDownToDot" label="Step into" command="inspector.stepInto" repeats />
      <IconButton :icon="RedoDot" label="Step over" command="inspector.stepOver" repeats />
      <div class="grow where">
        <strong>{{ headline }}</strong>
        <div class="mono muted one-line selectable">{{ inspection?.where }}</div>
      </div>
    </div>
    <ElSegmented v-model="places.view" :options="VIEWS" block aria-label="What to inspect" />
    <p v-if="failure" class="fault" role="alert">{{ failure }}</p>
    <div v-else-if="inspection" class="view selectable" role="region" :aria-label="places.view" tabindex="0">
      <CodeView v-if="places.view === 'Code'" :machine :inspection />
      <MemoryView v-else-if="places.view === 'Memory'" :machine :usual-space="inspection.space" />
      <MmuView v-else-if="places.view === 'MMU'" :machine :running :usual-space="inspection.space" />
      <ExceptionsView v-else-if="places.view === 'Exceptions'" :machine :inspection @explain="explain" />
      <PartsView v-else :machine />
    </div>
  </div>
</template>

<style scoped>
.where {
  min-width: 0;
}
</style>
