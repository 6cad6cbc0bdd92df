<script setup lang="ts">
import { ElButton, ElInput } from 'element-plus';
import { application } from '../shell/requests';
import SettingRow from './SettingRow.vue';

const {
  label,
  isFolder,
  help = undefined,
  fault = undefined,
  warning = undefined,
} = defineProps<{
  label: string;
  placeholder: string;
  isFolder?: boolean;
  help?: string;
  fault?: string;
  warning?: string;
}>();
const path = defineModel<string>();

async function choose(): Promise<void> {
  const chosen = await application[isFolder ? 'chooseFolder' : 'chooseFile']({ title: label });
  if (chosen) path.value = chosen;
}
</script>

<template>
  <SettingRow :label :help :fault :warning>
    <div class="row">
      <ElInput v-model="path" :aria-label="label" :placeholder clearable />
      <ElButton :aria-label="`Choose… ${label}`" @click="choose">Choose…</ElButton>
    </div>
  </SettingRow>
</template>
