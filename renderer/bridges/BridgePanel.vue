<script setup lang="ts">
import { Cable, Plus } from '@lucide/vue';
import { useIntervalFn } from '@vueuse/core';
import { ElButton, ElCheckbox } from 'element-plus';
import { computed, shallowRef } from 'vue';
import type { BridgeSpec } from '../../host/machine-file/bridge-schema';
import { useLibrary } from '../library/store';
import EmptyState from '../shell/EmptyState.vue';
import BridgeCard from './BridgeCard.vue';
import BridgeDialog from './BridgeDialog.vue';
import { bridges, useRows } from './rows';

const COUNTS_MILLISECONDS = 500;

const { machine } = defineProps<{ machine: string }>();

const library = useLibrary();
const { rows, failure, refresh } = useRows(machine);
const settings = computed(() => library.find(machine)?.settings);
const editing = shallowRef<{ old?: BridgeSpec }>();

useIntervalFn(() => rows.value?.some(({ status }) => status) && refresh(), COUNTS_MILLISECONDS);
</script>

<template>
  <div class="tools">
    <ElButton type="primary" :icon="Plus" :disabled="!settings" @click="editing = {}">Add a bridge</ElButton>
  </div>
  <p v-if="failure" class="problem selectable" role="alert">{{ failure }}</p>
  <EmptyState v-else-if="rows?.length === 0" :icon="Cable" title="No bridges yet">
    <p>A bridge joins a serial port of the guest to a real terminal, a program such as minicom, or a log file.</p>
  </EmptyState>
  <ul v-else aria-label="Bridges of this machine">
    <BridgeCard
      v-for="(row, index) in rows"
      :key="index"
      :row
      @edit="editing = { old: row.spec }"
      @remove="bridges.remove(machine, row.spec)"
    />
  </ul>
  <div class="foot">
    <ElCheckbox
      :model-value="settings?.serial?.watchOnly ?? false"
      :disabled="!settings"
      @change="bridges.setWatchOnly(machine, $event === true)"
    >
      This window’s console only watches
    </ElCheckbox>
  </div>
  <BridgeDialog v-if="editing" :machine :old="editing.old" @close="editing = undefined" />
</template>

<style scoped>
.tools {
  flex: none;
  padding: 10px 12px;
}

ul {
  display: flex;
  flex: 1;
  flex-direction: column;
  gap: 8px;
  margin: 0;
  padding: 0 12px 12px;
  overflow: auto;
  list-style: none;
}

.problem {
  flex: 1;
  padding: 8px 12px;
  color: var(--bad);
}

.foot {
  flex: none;
  padding: 2px 12px;
  border-top: 1px solid var(--line);
}
</style>
