<script setup lang="ts">
import { ElInputNumber, ElOption, ElSelect } from 'element-plus';
import { computed, shallowRef } from 'vue';
import { MIB } from '../../host/sizes';
import { doublings, formatBytes } from '../shell/format';
import TypedSelect from '../shell/TypedSelect.vue';
import type { Draft } from './draft';
import SchemaSetting from './SchemaSetting.vue';
import SettingRow from './SettingRow.vue';

const USUAL_SCREENS = '640×480 800×600 1024×768 1152×900 1280×800 1280×1024 1600×1200 1920×1080 1920×1200'.split(' ');
const ODD_MEMORY_SIZE = 48 * MIB;

const { draft } = defineProps<{ draft: Draft }>();

const chips = computed(() => {
  const { cpu, mmu, fpu } = draft.values;
  const isLateModel = Number(cpu) >= 68040;
  // A choice that the processor cannot take stays in view until it is put right.
  const shown = { cpu: true, mmu: Number(cpu) === 68020 || mmu !== undefined, fpu: !isLateModel || fpu !== undefined };
  return Object.entries(shown).flatMap(([key, isShown]) => (isShown && draft.field(key)) || []);
});

const memorySizes = computed(() => doublings(draft.limits.memory.least, draft.limits.memory.most));
const memory = computed(() => {
  const given = draft.values.memory ?? `${draft.limits.memory.usual / MIB}M`;
  return typeof given === 'number' ? `${given}M` : given;
});
const memoryHelp = computed(() => {
  const { least, most } = draft.limits.memory;
  const example = Math.min(ODD_MEMORY_SIZE, (3 * most) / 4);
  return `From ${formatBytes(least)} to ${formatBytes(most)}. Choose a size, or type one such as ${example / MIB}M.`;
});

const screen = computed(() => draft.values.display ?? draft.limits.display?.usual);
const wantsOther = shallowRef(false);
const screenChoice = computed(() => {
  if (!screen.value) return 'none';
  const size = `${screen.value.width}×${screen.value.height}`;
  return wantsOther.value || !USUAL_SCREENS.includes(size) ? 'other' : size;
});

function chooseScreen(choice: string): void {
  wantsOther.value = choice === 'other';
  const [width, height] = choice.split('×').map(Number);
  if (choice === 'other') draft.set('display', screen.value || draft.limits.display?.usual);
  else draft.set('display', choice !== 'none' && { width, height });
}
</script>

<template>
  <SchemaSetting v-for="field in chips" :key="field.key" :draft :field />
  <SettingRow label="Memory" :help="memoryHelp" :fault="draft.faultIn('memory')">
    <TypedSelect :model-value="memory" aria-label="Memory" @update:model-value="draft.set('memory', $event)">
      <ElOption v-for="bytes in memorySizes" :key="bytes" :value="`${bytes / MIB}M`" :label="formatBytes(bytes)" />
    </TypedSelect>
  </SettingRow>
  <SettingRow
    label="Display"
    :help="draft.limits.display ? 'It comes with a keyboard and a mouse.' : 'This board has only its serial ports.'"
    :fault="draft.faultIn('display')"
  >
    <div class="row">
      <ElSelect
        :model-value="draft.limits.display ? screenChoice : 'none'"
        aria-label="Display"
        :disabled="!draft.limits.display"
        :persistent="false"
        @update:model-value="chooseScreen"
      >
        <ElOption value="none" label="None" />
        <ElOption v-for="size in USUAL_SCREENS" :key="size" :value="size" :label="size.replace('×', ' × ')" />
        <ElOption value="other" label="Another size" />
      </ElSelect>
      <template v-if="draft.limits.display && screen && screenChoice === 'other'">
        <ElInputNumber
          v-for="side in ['width', 'height'] as const"
          :key="side"
          :model-value="screen[side]"
          :aria-label="`Display ${side}`"
          :controls="false"
          @focus="wantsOther = true"
          @update:model-value="draft.set('display', { ...screen, [side]: $event })"
        />
      </template>
    </div>
  </SettingRow>
</template>

<style scoped>
.el-input-number {
  flex: 0 0 90px;
}
</style>
