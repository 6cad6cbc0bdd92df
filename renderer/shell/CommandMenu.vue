<script setup lang="ts">
import { ElButton, ElDropdown, ElDropdownItem, ElDropdownMenu } from 'element-plus';
import type { Component } from 'vue';
import { isEnabled, labelOf, runCommand } from './commands';
import { focusGuest } from './guest-focus';

/** A line stands between two groups of commands. */
defineProps<{ icon: Component; label: string; groups: readonly (readonly string[])[] }>();

function run(id: string): void {
  focusGuest();
  void runCommand(id);
}
</script>

<template>
  <ElDropdown trigger="click" :disabled="!groups.flat().some(isEnabled)" :persistent="false" @command="run">
    <ElButton
      class="icon-button"
      text
      :icon
      :title="label"
      :aria-label="label"
      :disabled="!groups.flat().some(isEnabled)"
    />
    <template #dropdown>
      <ElDropdownMenu>
        <template v-for="(group, place) in groups" :key="place">
          <ElDropdownItem
            v-for="(id, index) in group"
            :key="id"
            :command="id"
            :disabled="!isEnabled(id)"
            :divided="place > 0 && index === 0"
          >
            {{ labelOf(id) }}
          </ElDropdownItem>
        </template>
      </ElDropdownMenu>
    </template>
  </ElDropdown>
</template>
