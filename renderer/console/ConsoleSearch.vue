<script setup lang="ts">
import { ChevronDown, ChevronUp, X } from '@lucide/vue';
import type { SearchAddon } from '@xterm/addon-search';
import { ElInput } from 'element-plus';
import { onMounted, onScopeDispose, shallowRef, useTemplateRef, watch } from 'vue';
import IconButton from '../shell/IconButton.vue';
import { searchColours } from './colours';
import { searchRequests } from './commands';

const { search } = defineProps<{ search: SearchAddon }>();
const emit = defineEmits<{ close: [] }>();

const input = useTemplateRef('input');
const wanted = shallowRef('');
const tally = shallowRef('');

const results = search.onDidChangeResults(({ resultIndex, resultCount }) => {
  if (resultCount === 0) tally.value = 'No matches';
  else tally.value = resultIndex < 0 ? `${resultCount} or more` : `${resultIndex + 1} of ${resultCount}`;
});

function find(direction: 'findNext' | 'findPrevious'): void {
  search[direction](wanted.value, { decorations: searchColours() });
}

function takeFocus(): void {
  input.value?.focus();
  input.value?.select();
}

// The latest output is at the end, so the search runs backwards.
watch(wanted, () => find('findPrevious'));
watch(searchRequests, takeFocus);
onMounted(takeFocus);
onScopeDispose(() => {
  results.dispose();
  search.clearDecorations();
});
</script>

<template>
  <div class="search" role="search" @keydown.esc="emit('close')">
    <span class="one-line" role="status">{{ wanted && tally }}</span>
    <ElInput
      ref="input"
      v-model="wanted"
      size="small"
      placeholder="Find"
      aria-label="Find in the console"
      @keydown.enter.exact="find('findPrevious')"
      @keydown.enter.shift="find('findNext')"
    />
    <IconButton :icon="ChevronUp" label="Earlier match" repeats @click="find('findPrevious')" />
    <IconButton :icon="ChevronDown" label="Later match" repeats @click="find('findNext')" />
    <IconButton :icon="X" label="Close the search" @click="emit('close')" />
  </div>
</template>

<style scoped>
.search {
  display: flex;
  align-items: center;
  min-width: 0;
  font-size: 12px;
}

.el-input {
  width: 190px;
  min-width: 70px;
  margin: 0 4px 0 8px;
}
</style>
