<script setup lang="ts">
import { ElProgress } from 'element-plus';
import type { Task } from '../../electron/machines/tasks';

/** The length of the bar that runs to and fro while the end is not known. */
const ROVING_PERCENT = 40;

defineProps<{ task: Task }>();
</script>

<template>
  <div class="task">
    <span class="one-line">{{ task.label }}</span>
    <ElProgress
      :percentage="task.fraction === undefined ? ROVING_PERCENT : Math.round(task.fraction * 100)"
      :indeterminate="task.fraction === undefined"
      :show-text="false"
      :stroke-width="5"
      :aria-label="task.label"
    />
  </div>
</template>

<style scoped>
.task {
  display: flex;
  align-items: center;
  gap: 10px;
  min-width: 0;
}

.el-progress {
  flex: none;
  width: 110px;
}
</style>
