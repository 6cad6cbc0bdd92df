<script setup lang="ts" generic="Value extends string | number">
import { ElSelect } from 'element-plus';
import { shallowRef } from 'vue';

/** A choice, or any text. The text counts as it is typed: by itself, the list would drop it unless Enter came. */
const value = defineModel<Value | string>();

const before = shallowRef<Value | string>();

function remember(): void {
  before.value = value.value;
}

function take({ target }: Event): void {
  value.value = (target as HTMLInputElement).value.trim() || before.value;
}

function choose(chosen: Value | string | undefined): void {
  value.value = before.value = chosen;
}
</script>

<template>
  <ElSelect
    :model-value="value"
    filterable
    allow-create
    default-first-option
    :persistent="false"
    @focus="remember"
    @input="take"
    @update:model-value="choose"
  >
    <slot />
  </ElSelect>
</template>
