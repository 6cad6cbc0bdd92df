<script setup lang="ts">
import { X } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { type Component, computed } from 'vue';
import { isEnabled, runCommand } from './commands';
import IconButton from './IconButton.vue';

const { actions = {}, onDismiss = undefined } = defineProps<{
  icon: Component;
  tone: 'bad' | 'caution' | 'accent';
  title: string;
  /** Labels, by command. Those that are enabled get a button, and the last is the main one. */
  actions?: Readonly<Record<string, string>>;
  onDismiss?: () => void;
}>();

const offered = computed(() => Object.entries(actions).filter(([command]) => isEnabled(command)));
</script>

<template>
  <div class="banner" :role="tone === 'accent' ? 'status' : 'alert'" :style="{ '--tone': `var(--${tone})` }">
    <component :is="icon" :size="18" />
    <div class="grow">
      <strong>{{ title }}</strong>
      <p class="selectable"><slot /></p>
    </div>
    <slot name="buttons" />
    <ElButton
      v-for="([command, label], index) in offered"
      :key="command"
      :type="index === offered.length - 1 ? 'primary' : undefined"
      @click="runCommand(command)"
    >
      {{ label }}
    </ElButton>
    <IconButton v-if="onDismiss" :icon="X" label="Dismiss" @click="onDismiss" />
  </div>
</template>

<style scoped>
.banner {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  justify-content: flex-end;
  gap: 8px;
  padding: 10px 8px 10px 14px;
  border-bottom: 1px solid color-mix(in srgb, var(--tone) 30%, var(--paper));
  background: color-mix(in srgb, var(--tone) 9%, var(--paper));
}

.banner > svg {
  flex: none;
  margin-right: 4px;
  color: var(--tone);
}

.grow {
  flex-basis: 260px;
}

strong {
  font-weight: 600;
}
</style>
