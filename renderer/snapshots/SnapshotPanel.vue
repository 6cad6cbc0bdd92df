<script setup lang="ts">
import { Camera, FileInput, History, Save, StepBack, Trash2, Undo2 } from '@lucide/vue';
import { useEventListener } from '@vueuse/core';
import { ElButton } from 'element-plus';
import { computed, shallowRef } from 'vue';
import type { SnapshotTree } from '../../electron/features/snapshots';
import { isEnabled, runCommand, shortcutLabel } from '../shell/commands';
import EmptyState from '../shell/EmptyState.vue';
import { asSentence, formatBytes } from '../shell/format';
import IconButton from '../shell/IconButton.vue';
import { messageOf } from '../shell/notices';
import { onEvent } from '../shell/requests';
import { labelling, remove, snapshots } from './actions';
import LabelDialog from './LabelDialog.vue';
import SnapshotRow from './SnapshotRow.vue';

const { machine } = defineProps<{ machine: string }>();

const tree = shallowRef<SnapshotTree>();
const failure = shallowRef<string>();
const count = computed(() => (tree.value ? tree.value.rows.length + tree.value.unreadable.length : 0));
let latestRequest = 0;

async function refresh(): Promise<void> {
  const request = ++latestRequest;
  try {
    const answer = await snapshots.tree(machine);
    if (request === latestRequest) [tree.value, failure.value] = [answer, undefined];
  } catch (error) {
    failure.value = asSentence(messageOf(error));
  }
}

onEvent('snapshotsChanged', (event) => void (event.machine === machine && refresh()));
// The command line may have been at work meanwhile.
useEventListener('focus', refresh);
void refresh();
</script>

<template>
  <div class="tools">
    <ElButton
      type="primary"
      :icon="Camera"
      :disabled="!isEnabled('snapshots.save')"
      @click="runCommand('snapshots.save')"
    >
      Take snapshot
    </ElButton>
    <span class="grow" />
    <IconButton :icon="Save" label="Quick save" command="snapshots.quickSave" />
    <IconButton :icon="StepBack" label="Quick load" command="snapshots.quickLoad" />
    <IconButton :icon="Undo2" label="Undo the last load" command="snapshots.undoLoad" :disabled="!tree?.undo" />
    <IconButton :icon="FileInput" label="Import a snapshot" command="snapshots.import" />
  </div>
  <p v-if="failure" class="problem selectable" role="alert">{{ failure }}</p>
  <p v-else-if="!tree" class="total muted" role="status">Reading the snapshots…</p>
  <EmptyState v-else-if="count === 0" :icon="History" title="No snapshots yet">
    <p>A snapshot holds the whole running machine, with its screen and its disks.</p>
    <p>
      {{ shortcutLabel('snapshots.quickSave') }} takes a quick one, and {{ shortcutLabel('snapshots.quickLoad') }} goes
      back to it.
    </p>
  </EmptyState>
  <template v-else>
    <ul aria-label="Snapshots of this machine">
      <SnapshotRow
        v-for="row in tree.rows"
        :key="row.snapshot.id"
        :machine
        :row
        :current="row.snapshot.id === tree.current"
      />
      <li v-for="{ id, problem } in tree.unreadable" :key="id" class="problem row">
        <span class="grow selectable">The snapshot {{ id }} cannot be read: {{ problem }}.</span>
        <IconButton :icon="Trash2" :label="`Delete ${id}`" @click="remove(machine, { id, name: id })" />
      </li>
    </ul>
    <p class="total muted">
      {{ count }} {{ count === 1 ? 'snapshot' : 'snapshots' }}, {{ formatBytes(tree.bytes) }} in all
    </p>
  </template>
  <LabelDialog v-if="labelling" :machine :label="labelling" @close="labelling = undefined" />
</template>

<style scoped>
.tools {
  display: flex;
  flex: none;
  flex-wrap: wrap;
  align-items: center;
  padding: 10px 6px 10px 12px;
}

.tools .el-button + .el-button {
  margin: 0;
}

ul {
  flex: 1;
  margin: 0;
  padding: 0 0 8px;
  overflow: auto;
  list-style: none;
}

.problem {
  padding: 8px 6px 8px 12px;
  color: var(--bad);
}

.total {
  flex: none;
  padding: 6px 12px;
  border-top: 1px solid var(--line);
  font-size: 12px;
}
</style>
