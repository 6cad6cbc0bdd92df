<script setup lang="ts">
import { Minimize } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { computed, onMounted } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import { runCommand, shortcutLabel } from '../shell/commands';
import { focus } from '../shell/focus';
import { PANELS } from '../shell/found-panels';
import PanelFrame from '../shell/PanelFrame.vue';
import { openPanel } from '../shell/panels';
import { fullScreen } from '../shell/view';
import MachineBanners from './MachineBanners.vue';
import MachineScreens from './MachineScreens.vue';
import MachineToolbar from './MachineToolbar.vue';

defineProps<{ machine: MachineSummary }>();

const panel = computed(() => PANELS.find(({ id }) => id === openPanel.value));

// The focus has gone with the last machine's view, unless it is in the list.
onMounted(() => document.activeElement === document.body && focus('console', 'display'));
</script>

<template>
  <div v-if="fullScreen" class="way-out">
    <ElButton :icon="Minimize" @click="runCommand('view.fullScreen')">
      Leave Full Screen ({{ shortcutLabel('view.fullScreen') }})
    </ElButton>
  </div>
  <MachineToolbar v-else :machine />
  <MachineBanners :machine />
  <div class="body">
    <MachineScreens :machine />
    <PanelFrame v-if="panel" :key="panel.id" :panel :machine="machine.id" />
  </div>
</template>

<style scoped>
.body {
  display: flex;
  flex: 1;
  min-height: 0;
}

/* It shows for a moment, then waits above the edge for the pointer. */
.way-out {
  position: fixed;
  z-index: 10;
  top: 0;
  left: 50%;
  padding: 8px 24px;
  animation: show 3s;
  transition: translate 0.2s;
  translate: -50% calc(4px - 100%);
}

.way-out:hover,
.way-out:focus-within {
  translate: -50% 0;
}

@keyframes show {
  0%,
  90% {
    translate: -50% 0;
  }
}
</style>
