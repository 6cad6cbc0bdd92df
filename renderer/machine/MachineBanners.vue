<script setup lang="ts">
import { Cable, HardDrive, Hourglass, RotateCw } from '@lucide/vue';
import { refDebounced } from '@vueuse/core';
import { computed } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import { power } from '../library/power';
import { isRunning } from '../library/words';
import NoticeBanner from '../shell/NoticeBanner.vue';
import { fullScreen } from '../shell/view';
import FailureBanner from './FailureBanner.vue';

const LIST = new Intl.ListFormat('en-GB');
const PULL_THE_PLUG = {
  shutDown: { 'power.off': 'Power Off…' },
  restart: { 'power.restartNow': 'Power Off and Restart…' },
};
/** A slow terminal holds the guest back again and again, and each banner would change the console's size. */
const LASTING_MILLISECONDS = 3000;

const { machine } = defineProps<{ machine: MachineSummary }>();

const isHeld = computed(() => machine.heldBy !== undefined && isRunning(machine));
const staysHeld = refDebounced(isHeld, LASTING_MILLISECONDS);
</script>

<template>
  <FailureBanner v-if="machine.failure" :machine="machine.id" :failure="machine.failure" />
  <NoticeBanner v-if="machine.waitingForRoom" :icon="HardDrive" tone="caution" title="This computer’s disk is full">
    There is no room for {{ machine.waitingForRoom }}. The machine is paused, and goes on by itself once there is.
  </NoticeBanner>
  <NoticeBanner v-if="isHeld && staysHeld" :icon="Cable" tone="caution" title="The guest is waiting for a bridge">
    Nothing reads its output at {{ machine.heldBy }}. Read it there, hang up, or set the bridge to watch only.
  </NoticeBanner>
  <NoticeBanner
    v-if="machine.unanswered"
    :icon="Hourglass"
    tone="caution"
    title="The guest has not shut down"
    :actions="PULL_THE_PLUG[machine.unanswered]"
    @dismiss="power.stopAwaitingShutdown(machine.id)"
  >
    It may be busy, still booting, or hung. You can wait, or pull the plug.
  </NoticeBanner>
  <NoticeBanner
    v-else-if="machine.pending?.length && !fullScreen"
    :icon="RotateCw"
    tone="accent"
    title="Some settings wait for a restart"
    :actions="{ 'power.restart': 'Restart to Apply…' }"
  >
    {{ LIST.format(machine.pending) }}.
    {{ machine.phase === 'suspended' ? 'Resume goes on with' : 'Reset and the guest’s own reboot keep' }} the old ones.
  </NoticeBanner>
</template>
