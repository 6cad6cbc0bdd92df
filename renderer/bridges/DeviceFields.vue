<script setup lang="ts">
import { useIntervalFn } from '@vueuse/core';
import { ElButton, ElCheckbox, ElInput, ElOption, ElSelect } from 'element-plus';
import { shallowRef } from 'vue';
import type { HostPortInfo } from '../../host/serial/list-ports';
import SettingRow from '../editor/SettingRow.vue';
import TypedSelect from '../shell/TypedSelect.vue';
import { BAUD_RATES, type Form, LINE_SETTINGS } from './form';
import { bridges } from './rows';

/** So that an adapter shows as it is plugged in. */
const LOOK_MILLISECONDS = 2000;

const form = defineModel<Form>({ required: true });

const ports = shallowRef<readonly HostPortInfo[]>();

useIntervalFn(async () => (ports.value = await bridges.hostPorts()), LOOK_MILLISECONDS, { immediateCallback: true });
</script>

<template>
  <SettingRow
    label="Device"
    :help="ports?.length === 0 ? 'No serial port was found. Plug one in, or type a path.' : ''"
  >
    <ElInput v-model="form.path" aria-label="Device" placeholder="/dev/ttyUSB0 or COM3" />
    <div v-if="ports?.length" class="ports" role="group" aria-label="Serial ports of this computer">
      <ElButton v-for="{ path, maker, product } in ports" :key="path" text size="small" @click="form.path = path">
        <span class="mono">{{ path }}</span>
        <span class="maker muted one-line">{{ [maker, product].filter(Boolean).join(', ') }}</span>
      </ElButton>
    </div>
  </SettingRow>
  <SettingRow label="Baud rate">
    <TypedSelect v-model="form.baud" aria-label="Baud rate" placeholder="Guest’s, or 9600" clearable>
      <ElOption v-for="rate in BAUD_RATES" :key="rate" :value="rate" :label="String(rate)" />
    </TypedSelect>
  </SettingRow>
  <SettingRow v-for="{ key, label, usual, choices } in LINE_SETTINGS" :key :label>
    <ElSelect v-model="form[key]" :aria-label="label" :placeholder="usual" clearable>
      <ElOption v-for="choice in choices" :key="choice.label" v-bind="choice" />
    </ElSelect>
  </SettingRow>
  <SettingRow label="Cable">
    <ElCheckbox v-model="form.local">Three wires: ignore DCD, CTS and DSR</ElCheckbox>
  </SettingRow>
</template>

<style scoped>
.ports {
  max-height: 96px;
  margin-top: 4px;
  overflow: auto;
}

.ports .el-button {
  justify-content: flex-start;
  width: 100%;
  margin: 0;
}

.maker {
  margin-left: 10px;
}
</style>
