<script setup lang="ts">
import { ElCheckbox } from 'element-plus';
import { shallowRef, toRef } from 'vue';
import AddressInput from './AddressInput.vue';
import AddressMap from './AddressMap.vue';
import { hex, inspector, useAnswer } from './answers';
import FactList from './FactList.vue';
import { placesOf } from './places';
import SearchDiagram from './SearchDiagram.vue';
import SpaceSelect from './SpaceSelect.vue';

const { machine, usualSpace } = defineProps<{ machine: string; running: boolean; usualSpace: number }>();

const place = placesOf(machine).mmu;
const address = toRef(place, 'address');
const space = toRef(place, 'space', usualSpace);
const write = toRef(place, 'write');
const showsMap = shallowRef(false);

const { value: search, failure } = useAnswer(() =>
  inspector.searchTables(machine, { address: address.value || 'pc', space: space.value, write: write.value }),
);
const { value: summary } = useAnswer(() => inspector.summariseMmu(machine));
</script>

<template>
  <div class="row">
    <AddressInput v-model="address" label="Address to translate" />
    <SpaceSelect v-model="space" />
    <ElCheckbox v-model="write" label="Write" />
  </div>
  <p v-if="failure" class="fault" role="alert">{{ failure }}</p>
  <SearchDiagram v-else-if="search" :search />
  <details open>
    <summary>Registers</summary>
    <FactList :facts="summary?.registers ?? []" />
  </details>
  <details @toggle="showsMap = ($event.target as HTMLDetailsElement).open">
    <summary>Map of this address space</summary>
    <p v-if="running" class="muted">Pause the machine to see it.</p>
    <AddressMap v-else-if="showsMap" :key="space" :machine :space />
  </details>
  <details v-if="summary?.atc.length">
    <summary>The {{ summary.atc.length }} ATC entries</summary>
    <table class="mono" aria-label="ATC entries">
      <thead>
        <tr>
          <th>Logical</th>
          <th>Physical</th>
          <th>Space</th>
          <th>State</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(entry, slot) in summary.atc" :key="slot">
          <template v-if="entry.state">
            <td>{{ hex(entry.logical) }}</td>
            <td>{{ hex(entry.physical) }}</td>
            <td>{{ entry.space }}</td>
            <td>{{ entry.state }}</td>
          </template>
          <td v-else colspan="4" class="muted">empty</td>
        </tr>
      </tbody>
    </table>
  </details>
</template>
