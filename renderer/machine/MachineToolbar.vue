<script setup lang="ts">
import {
  Camera,
  Columns2,
  Ellipsis,
  Keyboard,
  Maximize,
  Monitor,
  PanelLeft,
  Pause,
  Play,
  Power,
  Rows2,
  Settings2,
  SquareTerminal,
} from '@lucide/vue';
import { ElButton } from 'element-plus';
import { computed, useTemplateRef } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import { KEY_COMMANDS } from '../display/commands';
import { hardwareLine, isRunning } from '../library/words';
import CommandMenu from '../shell/CommandMenu.vue';
import { isEnabled, runCommand } from '../shell/commands';
import { useFocusTarget } from '../shell/focus';
import { PANELS } from '../shell/found-panels';
import IconButton from '../shell/IconButton.vue';
import { openPanel } from '../shell/panels';
import { view } from '../shell/view';
import { POWER_COMMANDS } from './commands';
import { FILE_COMMANDS } from './file-commands';
import { LAYOUTS } from './view-commands';

const LAYOUT_ICONS = { below: Rows2, beside: Columns2, display: Monitor, console: SquareTerminal };

const { machine } = defineProps<{ machine: MachineSummary }>();

const toolbar = useTemplateRef('toolbar');

const mainSwitch = computed(() => {
  if (isRunning(machine)) return { command: 'power.pause', label: 'Pause', icon: Pause };
  const label = machine.phase === 'paused' || machine.phase === 'suspended' ? 'Resume' : 'Start';
  return { command: 'power.start', label, icon: Play };
});

useFocusTarget('toolbar', () => toolbar.value?.querySelector<HTMLElement>('button:enabled')?.focus());
</script>

<template>
  <div ref="toolbar" class="toolbar" role="group" aria-label="Toolbar">
    <IconButton :icon="PanelLeft" label="List of machines" command="view.sidebar" />
    <div class="title grow">
      <h1 class="one-line">{{ machine.name }}</h1>
      <p class="one-line muted">{{ hardwareLine(machine) }}</p>
    </div>
    <ElButton
      class="main-switch"
      :icon="mainSwitch.icon"
      :disabled="!isEnabled(mainSwitch.command)"
      @click="runCommand(mainSwitch.command)"
    >
      {{ mainSwitch.label }}
    </ElButton>
    <CommandMenu :icon="Power" label="Stop or reset" :groups="POWER_COMMANDS" />
    <div v-if="machine.hasDisplay" class="group">
      <IconButton
        v-for="(icon, layout) in LAYOUT_ICONS"
        :key="layout"
        :icon
        :label="LAYOUTS[layout]"
        :command="`layout.${layout}`"
        :pressed="view.layout === layout"
      />
    </div>
    <div v-if="machine.hasDisplay" class="group optional">
      <CommandMenu :icon="Keyboard" label="Send keys" :groups="KEY_COMMANDS" />
      <IconButton :icon="Camera" label="Save a screenshot" command="display.screenshot" />
      <IconButton :icon="Maximize" label="Full screen" command="view.fullScreen" />
    </div>
    <div class="group">
      <IconButton
        v-for="{ id, icon, title } in PANELS"
        :key="id"
        :icon
        :label="title"
        :command="`panel.${id}`"
        :pressed="openPanel === id"
      />
      <IconButton :icon="Settings2" label="Settings" command="library.edit" />
      <CommandMenu :icon="Ellipsis" label="More" :groups="FILE_COMMANDS" />
    </div>
  </div>
</template>

<style scoped>
.toolbar {
  display: flex;
  flex: none;
  align-items: center;
  gap: 4px;
  height: 52px;
  padding: 0 8px;
  border-bottom: 1px solid var(--line);
  container-type: inline-size;
}

.title {
  padding: 0 6px 0 2px;
  line-height: 1.3;
}

h1 {
  font-size: 14px;
  font-weight: 600;
}

p {
  font-size: 12px;
}

.main-switch {
  width: 96px;
  height: 30px;
}

.group {
  display: flex;
  gap: 1px;
  margin-left: 2px;
  padding-left: 6px;
  border-left: 1px solid var(--line);
}

/* The menus have these too. */
@container (width < 740px) {
  .optional {
    display: none;
  }
}
</style>
