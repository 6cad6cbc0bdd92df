<script setup lang="ts">
import { ElInput } from 'element-plus';
import { onBeforeUnmount, shallowRef, watch } from 'vue';

defineProps<{ label: string }>();
const address = defineModel<string>({ required: true });

const typed = shallowRef(address.value);
watch(address, (given) => (typed.value = given));
// A shortcut may take the field away before it has lost the focus.
onBeforeUnmount(() => (address.value = typed.value.trim()));
</script>

<template>
  <ElInput
    v-model="typed"
    class="grow"
    :aria-label="label"
    placeholder="Address, symbol or register"
    :maxlength="300"
    @change="address = typed.trim()"
  />
</template>
