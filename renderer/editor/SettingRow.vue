<script setup lang="ts">
import { asSentence } from '../shell/format';

/** The control in the slot carries its own `aria-label`. */
defineProps<{ label: string; help?: string; fault?: string; warning?: string }>();
</script>

<template>
  <div class="setting">
    <span class="label">{{ label }}</span>
    <div class="control">
      <slot />
      <p v-if="fault" class="note fault" role="alert">{{ asSentence(fault) }}</p>
      <p v-else-if="warning" class="note warning selectable" role="alert">{{ asSentence(warning) }}</p>
      <p v-else-if="help" class="note muted">{{ help }}</p>
    </div>
  </div>
</template>

<style scoped>
.setting {
  display: grid;
  grid-template-columns: 116px minmax(0, 1fr);
  gap: 12px;
}

.label {
  padding-top: 7px;
  font-weight: 500;
}

.note {
  margin-top: 4px;
  font-size: 12px;
  overflow-wrap: anywhere;
}

.warning {
  color: var(--caution);
}

.fault {
  color: var(--bad);
}
</style>
