<script setup lang="ts">
import { useResizeObserver } from '@vueuse/core';
import { onMounted, useTemplateRef, watch } from 'vue';
import { popUpMenu } from '../shell/commands';
import { setEditing } from '../shell/edit-commands';
import { application } from '../shell/requests';
import { view } from '../shell/view';
import type { GuestTerminal } from './guest-terminal';

const CONTEXT_MENU = [
  ['edit.copy', 'edit.paste', 'edit.selectAll'],
  ['console.find', 'console.clear', 'console.saveLog'],
];

const { guest } = defineProps<{ guest: GuestTerminal }>();

const screen = useTemplateRef('screen');

onMounted(() => {
  if (!screen.value) return;
  const { terminal } = guest;
  guest.showIn(screen.value);
  setEditing(screen.value, {
    copy: () => terminal.hasSelection() && application.writeClipboard(terminal.getSelection()),
    paste: async () => terminal.paste(await application.readClipboard()),
    selectAll: () => terminal.selectAll(),
  });
});
useResizeObserver(screen, () => guest.fit());
watch(
  () => view.fontSize,
  () => guest.fit(),
  { flush: 'post' },
);
</script>

<template>
  <div ref="screen" class="screen" @contextmenu.prevent="popUpMenu(CONTEXT_MENU)" />
</template>

<style scoped>
.screen {
  flex: 1;
  min-height: 0;
  padding: 8px 0 4px 12px;
  overflow: hidden;
  font-variant-ligatures: none;
}

.screen :deep(.xterm-viewport) {
  background: none;
}
</style>
