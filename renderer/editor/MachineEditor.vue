<script setup lang="ts">
import { ElButton, ElDialog, ElTabPane, ElTabs } from 'element-plus';
import { computed, onMounted, shallowRef } from 'vue';
import { power } from '../library/power';
import { useLibrary } from '../library/store';
import { isOff } from '../library/words';
import { asSentence } from '../shell/format';
import { confirm, messageOf } from '../shell/notices';
import type { Draft } from './draft';
import { advise, check, checkAsItChanges, save } from './save';
import SchemaSetting from './SchemaSetting.vue';
import { sectionOf, SECTIONS } from './sections';

const { draft } = defineProps<{ draft: Draft }>();
const emit = defineEmits<{ close: [] }>();

const library = useLibrary();
const machine = library.find(draft.stored?.id);
const section = computed({ get: () => draft.section, set: (id) => draft.showSection(id) });
const isOpen = shallowRef(false);
const isSaving = shallowRef(false);
const failure = shallowRef('');

const faultySections = computed(() => draft.faults.map(({ path }) => sectionOf(path[0])));

const remark = computed(() => {
  if (machine?.phase === 'suspended') return 'It is suspended: changes take effect when it next starts afresh.';
  return machine && !isOff(machine) ? 'Bridges and forwarded ports change at once, and the rest at a restart.' : '';
});

async function submit(andStart: boolean): Promise<void> {
  if (!isOpen.value) return;
  isSaving.value = true;
  try {
    await advise(draft);
    await check(draft);
    if (faultySections.value.length > 0) return void (section.value = faultySections.value[0]);
    const id = await save(draft);
    library.select(id);
    isOpen.value = false;
    if (andStart) void power.start(id);
  } catch (error) {
    failure.value = asSentence(messageOf(error));
  } finally {
    isSaving.value = false;
  }
}

/** Escape is easily pressed once too often, so it asks; the Cancel button does not. */
async function dismiss(close: () => void): Promise<void> {
  if (!draft.isTouched || (await confirm('Discard your changes?', 'They are not saved.', 'Discard'))) close();
}

checkAsItChanges(draft);
onMounted(() => (isOpen.value = true));
</script>

<template>
  <ElDialog
    v-model="isOpen"
    class="machine-editor"
    :title="machine ? `Settings of ${machine.name}` : 'New machine'"
    width="min(820px, 96vw)"
    align-center
    :close-on-click-modal="false"
    :before-close="dismiss"
    @closed="emit('close')"
  >
    <ElTabs v-model="section" tab-position="left">
      <ElTabPane v-for="{ id, title, icon, component } in SECTIONS" :key="id" :name="id">
        <template #label>
          <component :is="icon" :size="16" />{{ title }}
          <span v-if="faultySections.includes(id)" class="fault-mark" role="img" aria-label="needs attention" />
        </template>
        <div v-if="id === section" class="form">
          <component :is="component" v-if="component" :draft />
          <template v-else>
            <SchemaSetting
              v-for="field in draft.fields.filter(({ key }) => sectionOf(key) === id)"
              :key="field.key"
              :draft
              :field
            />
          </template>
        </div>
      </ElTabPane>
    </ElTabs>
    <template #footer>
      <p v-if="failure" class="remark failure selectable" role="alert">{{ failure }}</p>
      <p v-else class="remark muted">{{ remark }}</p>
      <ElButton @click="isOpen = false">Cancel</ElButton>
      <ElButton v-if="machine" type="primary" :disabled="isSaving" @click="submit(false)">Save</ElButton>
      <template v-else>
        <ElButton :disabled="isSaving" @click="submit(false)">Create</ElButton>
        <ElButton type="primary" :disabled="isSaving" @click="submit(true)">Create and Start</ElButton>
      </template>
    </template>
  </ElDialog>
</template>

<style scoped>
.el-tabs {
  height: min(450px, 100vh - 170px);
}

.el-tabs :deep(.el-tabs__header.is-left) {
  flex: none;
  width: 160px;
  margin-right: 20px;
}

.el-tabs :deep(:is(.el-tabs__nav-wrap, .el-tabs__nav)) {
  width: 100%;
}

.el-tabs :deep(.el-tabs__nav-wrap)::after,
.el-tabs :deep(.el-tabs__active-bar) {
  display: none;
}

.el-tabs :deep(.el-tabs__item.is-left) {
  justify-content: flex-start;
  gap: 9px;
  height: 34px;
  margin-bottom: 2px;
  padding: 0 10px;
  border-radius: 7px;
}

.el-tabs :deep(.el-tabs__item.is-active) {
  background: var(--accent-wash);
}

.el-tabs :deep(.el-tabs__content) {
  overflow-y: auto;
}

.fault-mark {
  width: 7px;
  height: 7px;
  margin-left: auto;
  border-radius: 50%;
  background: var(--bad);
}

.form {
  display: flex;
  flex-direction: column;
  gap: 14px;
  padding: 1px 4px;
}

.remark {
  flex: 1;
  align-self: center;
  font-size: 12px;
  text-align: left;
}

.failure {
  color: var(--bad);
}
</style>
