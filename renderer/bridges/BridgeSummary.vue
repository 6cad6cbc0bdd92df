<script setup lang="ts">
import { Plug, Unplug } from '@lucide/vue';
import { computed } from 'vue';
import { openPanel } from '../shell/panels';
import { PANEL_ID, toneOf, useRows } from './rows';

const { machine } = defineProps<{ machine: string }>();

const { rows } = useRows(machine);
const open = computed(() => rows.value?.filter(({ status }) => status) ?? []);
const countOf = (tone: string): number => open.value.filter((row) => toneOf(row) === tone).length;
const text = computed(() => {
  const lost = countOf('bad');
  if (lost > 0) return `${lost} ${lost === 1 ? 'bridge' : 'bridges'} disconnected`;
  if (open.value.some(({ status }) => status?.holdsGuest)) return 'A bridge holds the guest back';
  const connected = open.value.filter(({ status }) => status?.state === 'connected').length;
  return `${connected} of ${open.value.length} ${open.value.length === 1 ? 'bridge' : 'bridges'} connected`;
});
</script>

<template>
  <button v-if="open.length > 0" type="button" :class="{ lost: countOf('bad') > 0 }" @click="openPanel = PANEL_ID">
    <component :is="countOf('bad') > 0 ? Unplug : Plug" :size="13" />{{ text }}
  </button>
</template>

<style scoped>
button {
  display: flex;
  align-items: center;
  gap: 5px;
  padding: 0;
  border: 0;
  background: none;
  color: inherit;
  font: inherit;
  cursor: pointer;
}

.lost {
  color: var(--bad);
}
</style>
