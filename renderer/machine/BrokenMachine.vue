<script setup lang="ts">
import { FolderOpen, TriangleAlert } from '@lucide/vue';
import { ElButton } from 'element-plus';
import type { MachineSummary } from '../../electron/machines/summary';
import { runCommand } from '../shell/commands';
import EmptyState from '../shell/EmptyState.vue';

defineProps<{ machine: MachineSummary }>();
</script>

<template>
  <div class="broken">
    <EmptyState :icon="TriangleAlert" title="This machine’s file needs repair" :level="2">
      <ul class="card selectable">
        <li v-for="({ line, message }, index) in machine.problems" :key="index">
          <strong v-if="line">Line {{ line }}:</strong> {{ message }}
        </li>
      </ul>
      <p>Correct it in a text editor: Trente reads it again, and never overwrites it.</p>
      <code class="selectable">{{ machine.file }}</code>
      <ElButton :icon="FolderOpen" @click="runCommand('library.showFile')">Show in Folder</ElButton>
    </EmptyState>
  </div>
</template>

<style scoped>
.broken {
  display: flex;
  height: 100%;
  overflow: auto;
  background: var(--paper);
}

.empty-state {
  max-width: 560px;
}

ul {
  display: grid;
  gap: 6px;
  width: 100%;
  margin: 4px 0 0;
  color: var(--ink);
  list-style: none;
  text-align: left;
}

code {
  font-size: 12px;
}
</style>
