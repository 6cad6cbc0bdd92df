<script setup lang="ts">
import { TriangleAlert } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { computed } from 'vue';
import type { Failure } from '../../electron/machines/summary';
import { power } from '../library/power';
import { asSentence } from '../shell/format';
import NoticeBanner from '../shell/NoticeBanner.vue';
import { application } from '../shell/requests';

const WORDS = {
  start: {
    title: 'The machine could not start',
    advice: 'Put that right, in the settings if need be, and try again.',
    actions: { 'library.edit': 'Settings…', 'power.startAfresh': 'Start Afresh…', 'power.start': 'Try Again' },
  },
  crashed: {
    title: 'The machine has stopped',
    advice: 'What the guest had written to its disks is kept.',
    actions: { 'power.start': 'Restart' },
  },
  halted: {
    title: 'The processor has halted',
    advice: 'Only a reset starts it again.',
    actions: { 'power.off': 'Power Off', 'power.reset': 'Reset' },
  },
};

const { failure } = defineProps<{ machine: string; failure: Failure }>();

const words = computed(() => WORDS[failure.kind]);
</script>

<template>
  <NoticeBanner
    :icon="TriangleAlert"
    tone="bad"
    :title="words.title"
    :actions="words.actions"
    @dismiss="power.dismissFailure(machine)"
  >
    {{ asSentence(failure.message) }} {{ words.advice }}
    <template #buttons>
      <ElButton v-if="failure.stack" @click="application.writeClipboard(failure.stack)">Copy Details</ElButton>
    </template>
  </NoticeBanner>
</template>
