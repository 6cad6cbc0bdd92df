<script setup lang="ts">
import { ArrowUp, ChevronDown, Disc3, FolderOpen, HardDrive, Plus, X } from '@lucide/vue';
import { ElButton, ElCheckbox, ElDropdown, ElDropdownItem, ElDropdownMenu } from 'element-plus';
import { computed } from 'vue';
import type { DiskSettings } from '../../host/machine-file';
import { MIB } from '../../host/sizes';
import { doublings, fileName, formatBytes } from '../shell/format';
import IconButton from '../shell/IconButton.vue';
import { application } from '../shell/requests';
import DiskCard from './DiskCard.vue';
import type { Draft } from './draft';

const BLANK_SIZES = doublings(32 * MIB, 16_384 * MIB);
const ISO_FILES = [{ name: 'CD-ROM images', extensions: ['iso', 'gz'] }];

const { draft } = defineProps<{ draft: Draft }>();

const disks = computed({
  get: () => draft.values.disks ?? [],
  set: (list) => draft.set('disks', list.length > 0 ? list : undefined),
});

const isCdRom = ({ path }: DiskSettings): boolean => /\.iso(\.gz)?$/i.test(path);

async function attach(title: string, filters?: typeof ISO_FILES): Promise<void> {
  const path = await application.chooseFile({ title, filters });
  if (path) disks.value = [...disks.value, { path }];
}

function setReadOnly(index: number, readOnly: boolean): void {
  disks.value = disks.value.with(index, { path: disks.value[index].path, ...(readOnly && { readOnly }) });
}

function moveUp(index: number): void {
  disks.value = disks.value.toSpliced(index - 1, 2, disks.value[index], disks.value[index - 1]);
}
</script>

<template>
  <p class="muted">The guest finds the disks in this order. Detaching a disk leaves its file where it is.</p>
  <div class="disks">
    <DiskCard
      v-if="draft.boot === 'disk'"
      :icon="HardDrive"
      title="Root disk"
      detail="The built-in Linux and your files"
    />
    <DiskCard
      v-for="(disk, index) in disks"
      :key="`${index} ${disk.path}`"
      :icon="isCdRom(disk) ? Disc3 : HardDrive"
      :title="fileName(disk.path)"
      :detail="disk.path === fileName(disk.path) ? 'In the machine’s folder' : disk.path"
    >
      <ElCheckbox
        :model-value="isCdRom(disk) || disk.readOnly"
        :disabled="isCdRom(disk)"
        label="Read-only"
        @update:model-value="setReadOnly(index, $event === true)"
      />
      <IconButton :icon="ArrowUp" label="Move up" :disabled="index === 0" @click="moveUp(index)" />
      <IconButton :icon="X" label="Detach" @click="disks = disks.toSpliced(index, 1)" />
    </DiskCard>
    <DiskCard
      v-for="(bytes, index) in draft.blankDisks"
      :key="index"
      :icon="HardDrive"
      :title="`Blank disk of ${formatBytes(bytes)}`"
      detail="Made when you save. On most file systems it grows as it fills."
    >
      <IconButton :icon="X" label="Detach" @click="draft.dropBlankDisk(index)" />
    </DiskCard>
  </div>
  <p v-if="draft.faultIn('disks')" class="fault" role="alert">{{ draft.faultIn('disks') }}</p>
  <div class="row">
    <ElDropdown trigger="click" :persistent="false" @command="draft.addBlankDisk($event)">
      <ElButton :icon="Plus">Blank Disk&nbsp;<ChevronDown :size="14" /></ElButton>
      <template #dropdown>
        <ElDropdownMenu class="sizes">
          <ElDropdownItem v-for="bytes in BLANK_SIZES" :key="bytes" :command="bytes">{{
            formatBytes(bytes)
          }}</ElDropdownItem>
        </ElDropdownMenu>
      </template>
    </ElDropdown>
    <ElButton :icon="FolderOpen" @click="attach('Attach a Disk Image')">Attach a Disk…</ElButton>
    <ElButton :icon="Disc3" @click="attach('Attach an ISO', ISO_FILES)">Attach an ISO…</ElButton>
  </div>
</template>

<style scoped>
.disks {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 8px;
}

.disks:empty {
  display: none;
}

/* In two columns it fits the smallest window, above the button or below it. */
.sizes {
  display: grid;
  grid-auto-flow: column;
  grid-template-rows: repeat(5, auto);
}

.fault {
  color: var(--bad);
}
</style>
