<script setup lang="ts">
import { Ellipsis, Play } from '@lucide/vue';
import { ElButton, ElDropdown, ElDropdownItem, ElDropdownMenu } from 'element-plus';
import { computed } from 'vue';
import type { SnapshotTree } from '../../electron/features/snapshots';
import { useLibrary } from '../library/store';
import { formatBytes } from '../shell/format';
import { canLoad, labelling, load, remove, snapshots } from './actions';
import SnapshotPreview from './SnapshotPreview.vue';

/** Deeper branches are drawn at this depth, so that names keep their room. */
const DEEPEST_DRAWN = 4;
const DATES = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

const { machine, row } = defineProps<{ machine: string; row: SnapshotTree['rows'][number]; current: boolean }>();

const library = useLibrary();
const snapshot = computed(() => row.snapshot);
const rails = computed(() => Math.min(row.depth, DEEPEST_DRAWN) + 1);
const loadable = computed(() => library.machines.some((found) => found.id === machine && canLoad(found)));
const sizeHint = computed(() => `Deleting it frees ${formatBytes(snapshot.value.ownBytes)}; the rest is shared`);

function edit(): void {
  const { id, name, note } = snapshot.value;
  labelling.value = { id, name, note };
}
</script>

<template>
  <li class="snapshot" :aria-label="snapshot.name" :aria-level="row.depth + 1" :aria-current="current || undefined">
    <span
      v-for="rail in rails"
      :key="rail"
      class="rail"
      :class="rail === rails && { own: true, first: row.first, last: row.last, branch: rail > 1 }"
    />
    <SnapshotPreview :machine :snapshot="snapshot.id" />
    <div class="grow words">
      <p class="name one-line" :class="{ muted: snapshot.kind !== 'manual' }" :title="snapshot.name">
        {{ snapshot.name }}
      </p>
      <p v-if="snapshot.note" class="note" :title="snapshot.note">{{ snapshot.note }}</p>
      <p class="facts muted one-line">{{ DATES.format(new Date(snapshot.created)) }}</p>
      <p class="facts muted one-line" :title="sizeHint">
        {{ formatBytes(snapshot.bytes) }}<span v-if="current" class="current"> · Current</span>
      </p>
    </div>
    <div class="buttons">
      <ElButton
        class="icon-button"
        text
        :icon="Play"
        title="Load"
        aria-label="Load"
        :disabled="!loadable"
        @click="load(machine, snapshot.id)"
      />
      <ElDropdown trigger="click" :persistent="false">
        <ElButton class="icon-button" text :icon="Ellipsis" title="More" aria-label="More" />
        <template #dropdown>
          <ElDropdownMenu>
            <ElDropdownItem @click="edit">Rename or Edit the Note…</ElDropdownItem>
            <ElDropdownItem @click="snapshots.exportFile(machine, snapshot.id)">Export…</ElDropdownItem>
            <ElDropdownItem @click="snapshots.exportImages(machine, snapshot.id)">Export Its Disks…</ElDropdownItem>
            <ElDropdownItem divided @click="remove(machine, snapshot)">Delete…</ElDropdownItem>
          </ElDropdownMenu>
        </template>
      </ElDropdown>
    </div>
  </li>
</template>

<style scoped>
.snapshot {
  --rail: color-mix(in srgb, var(--muted) 55%, transparent);

  display: flex;
  align-items: center;
  padding: 0 6px;
}

.snapshot:hover {
  background: var(--surface);
}

.snapshot[aria-current] {
  background: var(--accent-wash);
}

.rail {
  position: relative;
  flex: none;
  align-self: stretch;
  width: 16px;
}

.rail::before {
  position: absolute;
  inset: 0 auto 0 7px;
  border-left: 2px solid var(--rail);
  content: '';
}

.rail.first:not(.branch)::before {
  top: 50%;
}

.rail.last::before {
  bottom: 50%;
}

/* A branch leaves the rail on its left. */
.rail.first.branch::before {
  top: 6px;
  left: -7px;
  width: 16px;
  border: solid var(--rail);
  border-width: 2px 2px 0 0;
  border-top-right-radius: 9px;
}

.rail.own::after {
  position: absolute;
  top: calc(50% - 4px);
  left: 4px;
  width: 8px;
  height: 8px;
  border-radius: 50%;
  background: var(--muted);
  content: '';
}

[aria-current] .rail.own::after {
  background: var(--accent);
}

.words {
  padding: 6px 0;
}

.name {
  font-weight: 600;
}

.note {
  display: -webkit-box;
  overflow: hidden;
  font-size: 12px;
  overflow-wrap: anywhere;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
}

.facts {
  font-size: 11.5px;
}

.current {
  color: var(--ink);
  font-weight: 600;
}

.buttons {
  display: flex;
  flex-direction: column;
}
</style>
