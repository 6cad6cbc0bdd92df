<script setup lang="ts">
import { useIntersectionObserver } from '@vueuse/core';
import { shallowRef, useTemplateRef } from 'vue';
import { snapshots } from './actions';

const { machine, snapshot } = defineProps<{ machine: string; snapshot: string }>();

const preview = shallowRef<Awaited<ReturnType<typeof snapshots.preview>>>();

const { stop } = useIntersectionObserver(useTemplateRef('frame'), async (entries) => {
  if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
  stop();
  // A snapshot that has just gone, or is damaged, stays blank here: loading it says why.
  preview.value = await snapshots.preview(machine, snapshot).catch(() => undefined);
});
</script>

<template>
  <div ref="frame" class="preview">
    <img v-if="preview?.picture" :src="preview.picture" alt="Its screen" />
    <pre v-else-if="preview?.text" role="img" aria-label="Its console" :title="preview.text">{{ preview.text }}</pre>
  </div>
</template>

<style scoped>
.preview {
  position: relative;
  flex: none;
  width: 76px;
  height: 57px;
  margin: 6px 10px 6px 4px;
  overflow: hidden;
  border: 1px solid var(--line);
  border-radius: 5px;
  background: #000;
}

img {
  width: 100%;
  height: 100%;
  object-fit: contain;
}

/* The last lines stay in view, and the first are cut off. */
pre {
  position: absolute;
  bottom: 3px;
  left: 3px;
  min-height: 98px;
  margin: 0;
  color: #ddd;
  font-size: 12px;
  line-height: 14px;
  transform: scale(0.5);
  transform-origin: 0 100%;
}
</style>
