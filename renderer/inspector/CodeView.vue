<script setup lang="ts">
import { X } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { computed, shallowRef, toRef, watch } from 'vue';
import type { Inspection, RegisterValue } from '../../host/protocol/debug';
import IconButton from '../shell/IconButton.vue';
import AddressInput from './AddressInput.vue';
import { hex, inspector, revision, useAnswer } from './answers';
import { placesOf } from './places';
import RegisterGrid from './RegisterGrid.vue';

const { machine, inspection } = defineProps<{ machine: string; inspection: Inspection }>();

const address = toRef(placesOf(machine), 'code');
const { value: lines, failure } = useAnswer(() => inspector.disassemble(machine, address.value || 'pc'));
const breakpoints = computed(() => new Set(inspection.breakpoints.map((breakpoint) => breakpoint.address)));

/** Since the machine last stood elsewhere. */
const changed = shallowRef(new Set<string>());
watch(
  () => inspection,
  (now, before) => {
    if (now.instructions === before.instructions) return;
    const differs = ({ text }: RegisterValue, index: number): boolean => text !== before.registers[index]?.text;
    changed.value = new Set(now.registers.filter(differs).map(({ name }) => name));
  },
);

function registersOf(group: RegisterValue['group']): RegisterValue[] {
  return inspection.registers.filter((register) => register.group === group);
}

async function setBreakpoint(place: string, set: boolean): Promise<void> {
  await inspector.setBreakpoint(machine, { address: place, set });
  revision.value++;
}
</script>

<template>
  <RegisterGrid :registers="registersOf('integer')" :changed aria-label="Registers" />
  <p class="mono muted">{{ inspection.status }}</p>
  <p v-if="inspection.clocks !== undefined" class="mono muted">clock {{ inspection.clocks.toLocaleString('en-US') }}</p>
  <details v-if="registersOf('float').length > 0">
    <summary>Floating-point registers</summary>
    <RegisterGrid :registers="registersOf('float')" :changed />
  </details>
  <details>
    <summary>Control registers</summary>
    <RegisterGrid :registers="registersOf('control')" :changed />
  </details>
  <div class="row">
    <AddressInput v-model="address" label="Address of the code" />
    <ElButton :disabled="!!failure" @click="setBreakpoint(address || 'pc', true)">Break here</ElButton>
    <ElButton :disabled="address === 'pc'" @click="address = 'pc'">Follow PC</ElButton>
  </div>
  <p v-if="failure" class="fault" role="alert">{{ failure }}</p>
  <p v-else-if="lines?.length === 0" class="muted">No RAM is mapped there.</p>
  <ol class="mono" aria-label="Instructions">
    <li v-for="line in lines" :key="line.address" :aria-current="line.address === inspection.pc" :title="line.words">
      <strong v-if="line.label">{{ line.label }}:</strong>
      <div class="line">
        <button
          type="button"
          :aria-label="`Breakpoint at ${hex(line.address)}`"
          :aria-pressed="breakpoints.has(line.address)"
          @click="setBreakpoint(`$${hex(line.address)}`, !breakpoints.has(line.address))"
        />
        <span class="muted">{{ hex(line.address) }}</span>
        <span>{{ line.text }}</span>
      </div>
    </li>
  </ol>
  <template v-if="inspection.breakpoints.length > 0">
    <h3>Breakpoints</h3>
    <div v-for="breakpoint in inspection.breakpoints" :key="breakpoint.address" class="row mono">
      <span class="grow one-line">{{ breakpoint.name }}</span>
      <IconButton
        :icon="X"
        :label="`Remove ${breakpoint.name}`"
        @click="setBreakpoint(`$${hex(breakpoint.address)}`, false)"
      />
    </div>
  </template>
</template>

<style scoped>
ol {
  margin: 0;
  padding: 0;
  list-style: none;
}

.line {
  display: flex;
  align-items: center;
  gap: 10px;
  border-radius: 4px;
  white-space: nowrap;
}

[aria-current='true'] .line {
  background: var(--accent-wash);
  font-weight: 700;
}

.line button {
  flex: none;
  width: 18px;
  height: 18px;
  padding: 4px;
  border: 0;
  border-radius: 50%;
  background: var(--line) content-box;
  cursor: pointer;
}

.line button[aria-pressed='true'] {
  background-color: var(--bad);
}
</style>
