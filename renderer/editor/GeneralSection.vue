<script setup lang="ts">
import { ElInput, ElRadio, ElRadioGroup } from 'element-plus';
import { computed } from 'vue';
import { type Boot, type Draft, isBuiltIn } from './draft';
import PathSetting from './PathSetting.vue';
import SchemaSetting from './SchemaSetting.vue';
import SettingRow from './SettingRow.vue';

const BOOTS: readonly { boot: Boot; title: string; help: string }[] = [
  { boot: 'disk', title: 'Built-in Linux', help: 'With a disk that keeps your files' },
  { boot: 'initrd', title: 'Built-in Linux, in memory', help: 'Fresh at every start' },
  { boot: 'kernel', title: 'My own kernel', help: 'Linux, NetBSD or any m68k ELF' },
  { boot: 'firmware', title: 'From a disk', help: 'On a board that has firmware' },
];

const { draft } = defineProps<{ draft: Draft }>();

const board = computed(() => draft.field('board'));
const consoleHint = computed(() => (draft.limits.firmware ? 'Optional' : 'For Linux: console=ttyGF0 root=/dev/vda'));
</script>

<template>
  <SettingRow label="Name" :fault="draft.faultIn('name')">
    <ElInput
      :model-value="draft.values.name"
      aria-label="Name"
      :placeholder="draft.stored?.id"
      @update:model-value="draft.set('name', $event)"
    />
  </SettingRow>
  <SchemaSetting v-if="board" :draft :field="board" />
  <SettingRow label="Boot">
    <ElRadioGroup :model-value="draft.boot" aria-label="Boot" @update:model-value="draft.chooseBoot($event as Boot)">
      <ElRadio
        v-for="{ boot, title, help } in BOOTS"
        :key="boot"
        :value="boot"
        :disabled="boot === 'firmware' && !draft.limits.firmware"
        border
      >
        {{ title }}<span class="help">{{ help }}</span>
      </ElRadio>
    </ElRadioGroup>
  </SettingRow>
  <template v-if="draft.boot !== 'firmware'">
    <PathSetting
      :model-value="draft.values.kernel"
      label="Kernel"
      :placeholder="isBuiltIn(draft.boot) ? 'The built-in one' : 'An ELF file, plain or gzipped'"
      :fault="draft.faultIn('kernel')"
      :warning="draft.advice.kernel"
      @update:model-value="draft.set('kernel', $event)"
    />
    <PathSetting
      :model-value="draft.values.initrd"
      label="Initial RAM disk"
      :placeholder="draft.boot === 'initrd' ? 'The built-in one' : 'None'"
      :fault="draft.faultIn('initrd')"
      :warning="draft.advice.initrd"
      @update:model-value="draft.set('initrd', $event)"
    />
  </template>
  <SettingRow label="Command line" :fault="draft.faultIn('append')" :warning="draft.commandLineWarning">
    <ElInput
      :model-value="draft.commandLine"
      aria-label="Command line"
      :placeholder="isBuiltIn(draft.boot) ? 'Words to add to the kernel’s own' : consoleHint"
      @update:model-value="draft.typeCommandLine($event)"
    />
  </SettingRow>
  <PathSetting
    v-if="draft.limits.firmware"
    :model-value="draft.values.rom"
    label="ROM"
    placeholder="Trente’s own firmware"
    :fault="draft.faultIn('rom')"
    @update:model-value="draft.set('rom', $event)"
  />
</template>

<style scoped>
.el-radio-group {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 8px;
}

.el-radio.is-bordered {
  height: auto;
  margin: 0;
  padding: 9px 10px;
  background: var(--raised);
}

.el-radio.is-checked {
  background: var(--accent-wash);
}

.el-radio :deep(.el-radio__label) {
  font-size: 13px;
  line-height: 1.35;
  white-space: normal;
}

.help {
  display: block;
  font-size: 12px;
  font-weight: 400;
}

.el-radio:not(.is-disabled) .help {
  color: var(--muted);
}
</style>
