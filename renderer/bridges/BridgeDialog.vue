<script setup lang="ts">
import { ElButton, ElCheckbox, ElDialog, ElInput, ElInputNumber, ElOption, ElSelect } from 'element-plus';
import { computed, ref, shallowRef } from 'vue';
import type { BridgeSpec } from '../../host/machine-file/bridge-schema';
import SettingRow from '../editor/SettingRow.vue';
import { useLibrary } from '../library/store';
import { asSentence } from '../shell/format';
import { messageOf } from '../shell/notices';
import { application } from '../shell/requests';
import DeviceFields from './DeviceFields.vue';
import { blankForm, type Form, guestPortName, isExposed, isNetwork, type Kind, KINDS, specOf } from './form';
import { bridges } from './rows';

const EXPOSED = 'Anyone who can reach this address gets the guest’s port, which may be a root shell, with no password.';

const { machine, old = undefined } = defineProps<{ machine: string; old?: BridgeSpec }>();
const emit = defineEmits<{ close: [] }>();

const kinds = KINDS.filter(({ value }) => value !== 'pty' || window.trente.platform !== 'win32');
const guestPorts = useLibrary().find(machine)?.hardware?.serialPorts ?? 1;
const isOpen = shallowRef(true);
const form = ref<Form>(old ? { ...old } : blankForm('device'));
const busy = shallowRef(false);
const failure = shallowRef<string>();
const kind = computed({ get: () => form.value.kind, set: chooseKind });
/** What was typed for each kind, should the user go back to it. */
const earlier = new Map<Kind, Form>();

function chooseKind(chosen: Kind): void {
  const { guestPort } = form.value;
  earlier.set(kind.value, form.value);
  const isAlike = isNetwork(chosen) && isNetwork(kind.value);
  form.value = { ...(isAlike ? form.value : (earlier.get(chosen) ?? blankForm(chosen))), kind: chosen, guestPort };
  failure.value = undefined;
}

async function chooseLog(): Promise<void> {
  form.value.path = (await application.chooseNewFile({ title: 'Log File' })) ?? form.value.path;
}

async function submit(): Promise<void> {
  if (busy.value || !isOpen.value) return;
  busy.value = true;
  try {
    await bridges.save(machine, { wanted: specOf(form.value), old });
    isOpen.value = false;
  } catch (error) {
    failure.value = asSentence(messageOf(error));
  } finally {
    busy.value = false;
  }
}
</script>

<template>
  <ElDialog
    v-model="isOpen"
    :title="old ? 'Edit the bridge' : 'Add a bridge'"
    width="500"
    align-center
    append-to-body
    :close-on-click-modal="false"
    @closed="emit('close')"
  >
    <form id="bridge-form" @submit.prevent="submit">
      <SettingRow label="Guest’s port">
        <ElSelect
          :model-value="form.guestPort ?? 0"
          aria-label="Guest’s port"
          @update:model-value="form.guestPort = $event"
        >
          <ElOption v-for="(_, port) in guestPorts" :key="port" :value="port" :label="guestPortName(port)" />
        </ElSelect>
      </SettingRow>
      <SettingRow label="Leads to">
        <ElSelect v-model="kind" aria-label="Leads to">
          <ElOption v-for="choice in kinds" :key="choice.label" v-bind="choice" />
        </ElSelect>
      </SettingRow>
      <DeviceFields v-if="kind === 'device'" v-model="form" />
      <SettingRow v-else-if="kind === 'pty'" label="Link" help="A path that always leads to the pseudo-terminal.">
        <ElInput v-model="form.link" aria-label="Link" placeholder="In Trente’s own folder" />
      </SettingRow>
      <SettingRow v-else-if="kind === 'file'" label="File">
        <div class="row">
          <ElInput v-model="form.path" aria-label="File" placeholder="Beside the machine, or a whole path" />
          <ElButton @click="chooseLog">Choose…</ElButton>
        </div>
        <ElCheckbox v-model="form.append">Add to the file, and never empty it</ElCheckbox>
      </SettingRow>
      <template v-else>
        <SettingRow label="Address" :fault="isExposed(form) ? EXPOSED : undefined">
          <ElInput v-model="form.host" aria-label="Address" placeholder="127.0.0.1, this computer only" />
        </SettingRow>
        <SettingRow label="TCP port">
          <ElInputNumber v-model="form.port" aria-label="TCP port" :controls="false" align="left" />
        </SettingRow>
        <SettingRow label="Direction">
          <ElCheckbox v-model="form.connect">Connect to the address, instead of listening</ElCheckbox>
        </SettingRow>
      </template>
      <SettingRow v-if="kind !== 'file'" label="Input">
        <ElCheckbox v-model="form.watchOnly">Watch only: send the guest nothing</ElCheckbox>
      </SettingRow>
      <p v-if="failure" class="failure selectable" role="alert">{{ failure }}</p>
    </form>
    <template #footer>
      <ElButton @click="isOpen = false">Cancel</ElButton>
      <ElButton type="primary" native-type="submit" form="bridge-form" :loading="busy">
        {{ old ? 'Save' : 'Add' }}
      </ElButton>
    </template>
  </ElDialog>
</template>

<style scoped>
form {
  max-height: calc(100vh - 150px);
  overflow-y: auto;
  display: grid;
  gap: 8px;
}

.failure {
  color: var(--bad);
  overflow-wrap: anywhere;
}
</style>
