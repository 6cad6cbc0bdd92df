<script setup lang="ts">
import { ElButton, ElTooltip } from 'element-plus';
import { type Component, computed } from 'vue';
import { isEnabled, runCommand, shortcutLabel } from './commands';

const TOOLTIP_DELAY_MILLISECONDS = 500;

const {
  label,
  command = undefined,
  pressed = undefined,
  disabled = false,
} = defineProps<{
  icon: Component;
  label: string;
  /** The id of a command to run, which also says when the button is enabled. */
  command?: string;
  pressed?: boolean;
  disabled?: boolean;
  /** Each click of a double click counts. */
  repeats?: boolean;
}>();
const emit = defineEmits<{ click: [] }>();

const hint = computed(() => {
  const shortcut = command && shortcutLabel(command);
  return shortcut ? `${label} (${shortcut})` : label;
});

function click(): void {
  if (command) void runCommand(command);
  emit('click');
}
</script>

<template>
  <ElTooltip
    :content="hint"
    :show-after="TOOLTIP_DELAY_MILLISECONDS"
    :hide-after="0"
    :enterable="false"
    :trigger-keys="[]"
  >
    <ElButton
      class="icon-button"
      text
      :icon
      :aria-label="label"
      :aria-pressed="pressed"
      :data-repeats="repeats || undefined"
      :disabled="disabled || (command !== undefined && !isEnabled(command))"
      @click="click"
    />
  </ElTooltip>
</template>

<style>
.el-button.icon-button {
  flex: none;
  width: 30px;
  height: 30px;
  padding: 0;
}

.el-button.icon-button[aria-pressed='true']:not(.is-disabled) {
  background: var(--accent-wash);
  color: var(--accent);
}
</style>
