<script setup lang="ts">
import { Computer } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { watchEffect } from 'vue';
import { addConsoleCommands } from './console/commands';
import { addDisplayCommands } from './display/commands';
import MachineEditor from './editor/MachineEditor.vue';
import { useEditor } from './editor/store';
import HelpDialogs from './help/HelpDialogs.vue';
import DropZone from './library/DropZone.vue';
import { useLibrary } from './library/store';
import { addPowerCommands } from './machine/commands';
import { addLibraryCommands } from './machine/file-commands';
import MachineView from './machine/MachineView.vue';
import StatusBar from './machine/StatusBar.vue';
import { addViewCommands } from './machine/view-commands';
import { handOverKeys } from './machine/waiting-keys';
import { runCommand, serveCommands } from './shell/commands';
import { addEditCommands } from './shell/edit-commands';
import EmptyState from './shell/EmptyState.vue';
import { PANELS } from './shell/found-panels';
import { returnKeysToGuest } from './shell/guest-focus';
import { fullScreen, view } from './shell/view';
import MachineList from './sidebar/MachineList.vue';

const library = useLibrary();
const editor = useEditor();

addLibraryCommands();
addPowerCommands();
addViewCommands();
addEditCommands();
addDisplayCommands();
addConsoleCommands();
for (const panel of PANELS) panel.setUp?.();
serveCommands();
returnKeysToGuest();
handOverKeys();

watchEffect(() => (document.title = library.selected ? `${library.selected.name} – Trente` : 'Trente'));
</script>

<template>
  <div class="window">
    <MachineList v-if="view.sidebar && !fullScreen" />
    <main>
      <template v-if="library.selected">
        <MachineView :key="library.selected.id" :machine="library.selected" />
        <StatusBar v-if="!fullScreen" :machine="library.selected" />
      </template>
      <EmptyState v-else :icon="Computer" title="No machines yet" :level="1">
        <p>Make one that runs the built-in Linux, or drop a kernel or a disk image on this window.</p>
        <ElButton type="primary" @click="runCommand('library.new')">New Machine…</ElButton>
      </EmptyState>
    </main>
  </div>
  <MachineEditor v-if="editor.draft" :key="editor.opening" :draft="editor.draft" @close="editor.close" />
  <HelpDialogs />
  <DropZone />
</template>

<style scoped>
.window {
  display: flex;
  height: 100%;
}

main {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-width: 0;
}
</style>
