<script setup lang="ts">
import { Cpu, FolderSymlink, HardDrive, Monitor, Network, Play, Rocket } from '@lucide/vue';
import { ElButton } from 'element-plus';
import { computed } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import { useEditor } from '../editor/store';
import MachineIcon from '../library/MachineIcon.vue';
import { processorOf, systemOf } from '../library/words';
import { runCommand } from '../shell/commands';
import { fileName, formatBytes } from '../shell/format';
import TaskProgress from './TaskProgress.vue';

const { machine } = defineProps<{ machine: MachineSummary }>();

const editor = useEditor();

const facts = computed(() => {
  const { settings, hardware } = machine;
  if (!settings || !hardware) return [];
  const { display, memory, mac } = hardware;
  const disks = (settings.disks ?? []).map(({ path }) => fileName(path));
  if (settings.builtInLinux === 'disk') disks.unshift('Root disk');
  const forwards = (settings.network?.forwards ?? []).map(({ hostPort, guestPort }) => `${hostPort} → ${guestPort}`);
  return [
    { icon: Rocket, title: 'System', text: systemOf(machine), section: 'general' },
    { icon: Cpu, title: 'Hardware', text: `${processorOf(machine)}, ${formatBytes(memory)}`, section: 'hardware' },
    { icon: Monitor, title: 'Display', text: display && `${display.width} × ${display.height}`, section: 'hardware' },
    { icon: HardDrive, title: 'Disks', text: disks.join(', '), section: 'disks' },
    { icon: Network, title: 'Network', text: mac && ['Connected', ...forwards].join(', '), section: 'network' },
    {
      icon: FolderSymlink,
      title: 'Shared folder',
      text: settings.share && fileName(settings.share.path),
      section: 'share',
    },
  ];
});
</script>

<template>
  <section class="overview" aria-label="Overview">
    <div class="sheet">
      <div class="hero">
        <MachineIcon :machine :size="64" />
        <div class="grow">
          <h2 class="one-line">{{ machine.name }}</h2>
          <TaskProgress v-if="machine.tasks.length > 0" class="muted" :task="machine.tasks[0]" />
          <p v-else-if="machine.phase === 'suspended'" class="muted">Suspended: it goes on from where it was.</p>
          <p v-else-if="machine.phase === 'elsewhere'" class="muted">
            Running elsewhere: it can start here once that run has ended.
          </p>
          <p v-else-if="machine.board" class="muted">{{ machine.board.title }}</p>
        </div>
        <ElButton v-if="machine.phase === 'suspended'" size="large" text @click="runCommand('power.startAfresh')">
          Start Afresh…
        </ElButton>
        <ElButton
          type="primary"
          size="large"
          :icon="Play"
          :loading="machine.phase === 'starting'"
          :disabled="machine.phase === 'elsewhere'"
          @click="runCommand('power.start')"
        >
          {{ machine.phase === 'suspended' ? 'Resume' : 'Start' }}
        </ElButton>
      </div>
      <div class="facts">
        <button
          v-for="{ icon, title, text, section } in facts"
          :key="title"
          class="card"
          @click="editor.edit(machine, { section })"
        >
          <component :is="icon" :size="18" />
          <span class="grow">
            <span class="caption muted">{{ title }}</span>
            <span class="one-line" :title="text">{{ text || 'None' }}</span>
          </span>
        </button>
      </div>
    </div>
  </section>
</template>

<style scoped>
.overview {
  display: flex;
  height: 100%;
  overflow: auto;
  background: var(--paper);
}

.sheet {
  width: min(100%, 800px);
  margin: auto;
  padding: 24px 28px 40px;
}

.hero {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 8px;
  margin-bottom: 24px;
}

.hero > .grow {
  flex-basis: 160px;
  padding-left: 10px;
}

h2 {
  font-size: 22px;
  font-weight: 650;
  letter-spacing: -0.02em;
}

.el-button--primary {
  min-width: 124px;
}

.facts {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(210px, 1fr));
  gap: 10px;
}

.card {
  display: flex;
  align-items: center;
  gap: 12px;
  color: inherit;
  font: inherit;
  text-align: left;
  cursor: pointer;
}

.card:hover {
  border-color: var(--accent);
}

.card svg {
  flex: none;
  color: var(--accent);
}

.card .grow > span {
  display: block;
}

.caption {
  font-size: 12px;
}
</style>
