<script setup lang="ts">
import { X } from '@lucide/vue';
import { useWindowSize } from '@vueuse/core';
import { computed, shallowRef } from 'vue';
import { focus } from './focus';
import { focusGuest } from './guest-focus';
import IconButton from './IconButton.vue';
import { openPanel, type Panel } from './panels';
import ResizeHandle from './ResizeHandle.vue';

const WIDTH = { least: 260, usual: 340 };
const LARGEST_SHARE = 0.6;

const { panel } = defineProps<{ panel: Panel; machine: string }>();

const { width: windowWidth } = useWindowSize();
const wanted = shallowRef(panel.width ?? WIDTH.usual);
const width = computed(() => Math.max(WIDTH.least, Math.min(wanted.value, windowWidth.value * LARGEST_SHARE)));

function close(): void {
  openPanel.value = undefined;
  focus('toolbar');
  focusGuest();
}
</script>

<template>
  <ResizeHandle
    label="Width of the panel"
    between="columns"
    :percent="(100 * width) / windowWidth"
    @move="wanted = width - $event"
  />
  <section class="panel" :style="{ width: `${width}px` }" :aria-label="panel.title">
    <header class="pane-header">
      <component :is="panel.icon" :size="15" />
      <h2 class="grow one-line">{{ panel.title }}</h2>
      <IconButton :icon="X" label="Close the panel" @click="close" />
    </header>
    <div class="content"><component :is="panel.component" :machine /></div>
  </section>
</template>

<style scoped>
.panel {
  display: flex;
  flex: none;
  flex-direction: column;
}

.content {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
  overflow: auto;
}
</style>
