<script setup lang="ts">
import { computed } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import { stateOf } from './words';

const { machine } = defineProps<{ machine: MachineSummary }>();

const state = computed(() => stateOf(machine));
</script>

<template>
  <span class="state" :class="state.tone">{{ state.text }}</span>
</template>

<style scoped>
.state {
  display: inline-flex;
  align-items: center;
  gap: 6px;
  white-space: nowrap;
}

.state::before {
  width: 7px;
  height: 7px;
  border-radius: 50%;
  background: var(--tone);
  content: '';
}

.off::before {
  box-shadow: inset 0 0 0 1px var(--muted);
}

.good {
  --tone: var(--good);
}

.caution {
  --tone: var(--caution);
}

.bad {
  --tone: var(--bad);
}
</style>
