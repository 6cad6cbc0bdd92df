<script setup lang="ts">
import { CircuitBoard, Monitor, SquareTerminal, TriangleAlert } from '@lucide/vue';
import { computed } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';

const { machine, size } = defineProps<{ machine: MachineSummary; size: number }>();

const icon = computed(() => {
  if (!machine.hardware) return TriangleAlert;
  if (machine.hardware.display) return Monitor;
  return machine.board?.icon === 'terminal' ? SquareTerminal : CircuitBoard;
});
</script>

<template>
  <span
    class="machine-icon"
    :class="{ broken: !machine.hardware }"
    :style="{ width: `${size}px`, height: `${size}px` }"
  >
    <component :is="icon" :size="size / 2" :stroke-width="1.75" />
  </span>
</template>

<style scoped>
.machine-icon {
  display: grid;
  flex: none;
  border-radius: 24%;
  background: linear-gradient(#70467f, #442852);
  color: #f3cf7c;
  place-items: center;
}

.broken {
  background: color-mix(in srgb, var(--bad) 15%, transparent);
  color: var(--bad);
}
</style>
