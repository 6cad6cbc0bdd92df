<script setup lang="ts">
import { Copy, Pencil, Trash2 } from '@lucide/vue';
import { computed } from 'vue';
import type { BridgeRow } from '../../electron/machines/session-bridges';
import { formatBytes } from '../shell/format';
import IconButton from '../shell/IconButton.vue';
import { application } from '../shell/requests';
import { guestPortName } from './form';
import { toneOf } from './rows';

const { row } = defineProps<{ row: BridgeRow }>();
const emit = defineEmits<{ edit: []; remove: [] }>();

const isWatcher = computed(() => row.spec.kind === 'file' || row.spec.watchOnly);
const details = computed(() => {
  const { spec } = row;
  const baud = spec.kind === 'device' && spec.baud && `${spec.baud} baud`;
  const watches = spec.kind !== 'file' && spec.watchOnly && 'watches only';
  return [guestPortName(spec.guestPort ?? 0), baud, watches].filter(Boolean).join(' · ');
});

/** A pseudo-terminal's address is its link, and then the terminal in brackets. */
function copyAddress(address: string): Promise<void> {
  return application.writeClipboard(address.replace(/ \(\/dev\/[^)]+\)$/, ''));
}
</script>

<template>
  <li class="card" :aria-label="row.title">
    <div class="head">
      <h3 class="grow one-line">{{ row.title }}</h3>
      <IconButton v-if="row.address" :icon="Copy" label="Copy the address" @click="copyAddress(row.address)" />
      <IconButton :icon="Pencil" label="Edit this bridge" @click="emit('edit')" />
      <IconButton :icon="Trash2" label="Remove this bridge" @click="emit('remove')" />
    </div>
    <p v-if="row.address" class="mono selectable">{{ row.address }}</p>
    <p class="muted">{{ details }}</p>
    <p class="state" :class="toneOf(row)" role="status">{{ row.state }}</p>
    <template v-if="row.status">
      <p v-if="row.status.problem" class="bad note selectable">{{ row.status.problem }}</p>
      <p v-for="warning in row.status.warnings" :key="warning" class="caution note selectable">{{ warning }}</p>
      <p class="counts muted">
        <span>{{ formatBytes(row.status.fromGuest) }} from the guest</span>
        <span v-if="!isWatcher">{{ formatBytes(row.status.toGuest) }} to the guest</span>
        <span v-if="row.status.missed > 0">{{ formatBytes(row.status.missed) }} missed</span>
      </p>
    </template>
  </li>
</template>

<style scoped>
.card {
  flex: none;
  padding: 4px 4px 10px 12px;
}

.head {
  display: flex;
  align-items: center;
}

.head :deep(.el-button + .el-button) {
  margin: 0;
}

h3 {
  margin: 0;
  font-size: inherit;
  font-weight: 600;
}

p {
  padding-right: 8px;
  font-size: 12px;
  overflow-wrap: anywhere;
}

.state {
  display: flex;
  align-items: center;
  gap: 6px;
  margin-top: 6px;
}

.state::before {
  flex: none;
  width: 7px;
  height: 7px;
  border-radius: 50%;
  background: var(--tone, var(--muted));
  content: '';
}

.note {
  color: var(--tone);
}

.counts {
  display: flex;
  flex-wrap: wrap;
  column-gap: 14px;
  font-variant-numeric: tabular-nums;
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
