<script setup lang="ts">
import { ArrowDownToDot, Pause, Play, RedoDot } from '@lucide/vue';
import { useIntervalFn } from '@vueuse/core';
import { ElSegmented } from 'element-plus';
import { computed, onUnmounted, shallowRef, watch } from 'vue';
import type { LogicalAccess } from '../../host/protocol/debug';
import IconButton from '../shell/IconButton.vue';
import { onEvent } from '../shell/requests';
import { inspector, revision, useAnswer } from './answers';
import CodeView from './CodeView.vue';
import ExceptionsView from './ExceptionsView.vue';
import MemoryView from './MemoryView.vue';
import MmuView from './MmuView.vue';
import PartsView from './PartsView.vue';
import './inspector.css';

const VIEWS = ['Code', 'Memory', 'MMU', 'Exceptions', 'Devices'];
const REFRESH_MILLISECONDS = 1000;
const REASONS = { breakpoint: 'At a breakpoint', watchpoint: 'At a watchpoint', step: 'Paused' };

const { machine, running } = defineProps<{ machine: string; running: boolean }>();

const view = shallowRef('Code');
/** The access whose table search is to be shown. */
const wanted = shallowRef<LogicalAccess>();
const { value: inspection, failure } = useAnswer(() => inspector.inspect(machine));

const headline = computed(() => {
  const stop = inspection.value?.stop;
  if (running) return 'Running';
  return stop?.reason === 'exception' ? stop.exception.name : REASONS[stop?.reason ?? 'step'];
});

function explain(access: LogicalAccess): void {
  wanted.value = access;
  view.value = 'MMU';
}

watch(
  () => inspection.value?.stop?.reason === 'exception' && inspection.value.instructions,
  () => {
    const stop = inspection.value?.stop;
    if (stop?.reason === 'exception' && stop.exception.access) explain(stop.exception.access);
  },
);
watch(
  () => running,
  () => revision.value++,
);
onEvent('debuggerStopped', (event) => event.machine === machine && revision.value++);
useIntervalFn(() => running && revision.value++, REFRESH_MILLISECONDS);

void inspector.observe(machine, true);
// The machine may be on its way out.
onUnmounted(() => inspector.observe(machine, false).catch(() => undefined));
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
    <ElSegmented v-model="view" :options="VIEWS" block aria-label="What to inspect" />
    <p v-if="failure" class="fault" role="alert">{{ failure }}</p>
    <div v-else-if="inspection" class="view selectable" role="region" :aria-label="view" tabindex="0">
      <CodeView v-if="view === 'Code'" :machine :inspection />
      <MemoryView v-else-if="view === 'Memory'" :machine :usual-space="inspection.space" />
      <MmuView v-else-if="view === 'MMU'" :machine :running :wanted :usual-space="inspection.space" />
      <ExceptionsView v-else-if="view === 'Exceptions'" :machine :inspection @explain="explain" />
      <PartsView v-else :machine />
    </div>
  </div>
</template>

<style scoped>
.where {
  min-width: 0;
}
</style>
