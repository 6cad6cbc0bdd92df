<script setup lang="ts">
import { ChevronDown, ChevronUp } from '@lucide/vue';
import { computed, toRef } from 'vue';
import IconButton from '../shell/IconButton.vue';
import AddressInput from './AddressInput.vue';
import { hex, inspector, useAnswer } from './answers';
import { placesOf } from './places';
import SpaceSelect from './SpaceSelect.vue';

const ROW_BYTES = 16;

const { machine, usualSpace } = defineProps<{ machine: string; usualSpace: number }>();

const place = placesOf(machine).memory;
const address = toRef(place, 'address');
const space = toRef(place, 'space', usualSpace);
const { value: memory, failure } = useAnswer(() =>
  inspector.readMemory(machine, { address: address.value || 'sp', space: space.value }),
);

const rows = computed(() => {
  const { address: start = 0, bytes = [] } = memory.value ?? {};
  return Array.from({ length: bytes.length / ROW_BYTES }, (_, row) => {
    const part = bytes.slice(row * ROW_BYTES, (row + 1) * ROW_BYTES);
    const digits = part.map((byte) => (byte === null ? '··' : hex(byte, 2))).join('');
    const text = part
      .map((byte) => (byte !== null && byte > 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.'))
      .join('');
    return { address: hex((start + row * ROW_BYTES) >>> 0), digits: digits.replace(/.{8}(?!$)/g, '$& '), text };
  });
});

function turn(pages: number): void {
  if (memory.value) address.value = `$${hex((memory.value.address + pages * memory.value.bytes.length) >>> 0)}`;
}
</script>

<template>
  <div class="row">
    <AddressInput v-model="address" label="Address of the memory" />
    <SpaceSelect v-model="space" physical />
    <IconButton :icon="ChevronUp" label="Lower addresses" repeats @click="turn(-1)" />
    <IconButton :icon="ChevronDown" label="Higher addresses" repeats @click="turn(1)" />
  </div>
  <p v-if="failure" class="fault" role="alert">{{ failure }}</p>
  <table class="mono" aria-label="Memory">
    <tbody>
      <tr v-for="row in rows" :key="row.address">
        <th scope="row">{{ row.address }}</th>
        <td>{{ row.digits }}</td>
        <td class="muted">{{ row.text }}</td>
      </tr>
    </tbody>
  </table>
  <p class="muted">·· is not mapped, or is a device: to read one could change it.</p>
</template>
