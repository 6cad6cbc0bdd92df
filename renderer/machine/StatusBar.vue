<script setup lang="ts">
import { Cable, HardDrive, Network } from '@lucide/vue';
import { ElSwitch } from 'element-plus';
import { computed, shallowRef, watch } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import type { Activity, MachineStatus } from '../../host/protocol';
import StateLabel from '../library/StateLabel.vue';
import { isRunning } from '../library/words';
import { isEnabled, runCommand } from '../shell/commands';
import { formatBytes } from '../shell/format';
import { PANELS } from '../shell/found-panels';
import { onEvent } from '../shell/requests';
import TaskProgress from './TaskProgress.vue';

const LAMPS = [
  { total: 'diskBytes', label: 'Disk', icon: HardDrive },
  { total: 'serialBytes', label: 'Serial', icon: Cable },
  { total: 'networkBytes', label: 'Network', icon: Network },
] as const;

const { machine } = defineProps<{ machine: MachineSummary }>();

const status = shallowRef<MachineStatus>();
const before = shallowRef<Activity>();

onEvent('status', (event) => {
  if (event.machine !== machine.id) return;
  before.value = status.value?.activity;
  status.value = event.status;
});
watch([() => machine.id, () => machine.phase === 'starting'], () => (status.value = before.value = undefined));

const speed = computed(() => {
  const mips = isRunning(machine) ? status.value?.mips : undefined;
  return mips === undefined ? '' : `${mips.toFixed(mips < 10 ? 1 : 0)} MIPS`;
});

const pace = computed(() => {
  if (machine.speed === undefined) return 'Period speed';
  const wanted = `${machine.speed / 1e6} MHz`;
  const reached = status.value?.reachedSpeed;
  return reached === undefined ? wanted : `${Math.floor(reached / 1e6)} of ${wanted}`;
});

const lamps = computed(() =>
  LAMPS.map(({ total, ...lamp }) => {
    const bytes = status.value?.activity[total] ?? 0;
    return { ...lamp, bytes, isLit: isRunning(machine) && bytes > (before.value?.[total] ?? bytes) };
  }),
);
</script>

<template>
  <div class="status-bar" role="group" aria-label="Status bar">
    <StateLabel role="status" :machine />
    <span class="speed" title="Millions of the guest’s instructions a second">{{ speed }}</span>
    <label v-if="isEnabled('power.periodSpeed')" class="lamp" title="Hold the processor to the pace of its day">
      <ElSwitch
        size="small"
        aria-label="Period speed"
        :model-value="machine.speed !== undefined"
        @change="runCommand('power.periodSpeed')"
      />
      {{ pace }}
    </label>
    <TaskProgress v-for="(task, index) in machine.tasks" :key="index" :task />
    <span class="grow" />
    <template v-for="{ id, statusItem } in PANELS" :key="`${id} ${machine.id}`">
      <component :is="statusItem" v-if="statusItem" :machine="machine.id" />
    </template>
    <span
      v-for="{ label, icon, bytes, isLit } in lamps"
      :key="label"
      class="lamp"
      :class="{ lit: isLit }"
      :title="`${label}: ${formatBytes(bytes)} since the start`"
    >
      <component :is="icon" :size="13" />{{ label }}
    </span>
  </div>
</template>

<style scoped>
.status-bar {
  display: flex;
  flex: none;
  align-items: center;
  gap: 16px;
  height: 27px;
  padding: 0 14px;
  border-top: 1px solid var(--line);
  background: var(--surface);
  color: var(--muted);
  font-size: 12px;
  white-space: nowrap;
}

.speed {
  font-variant-numeric: tabular-nums;
}

.lamp {
  display: flex;
  align-items: center;
  gap: 5px;
}

.lamp.lit {
  color: var(--good);
}

.lamp.lit svg {
  stroke-width: 3;
}
</style>
