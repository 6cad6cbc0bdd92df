import { Bug } from '@lucide/vue';
import { watch } from 'vue';
import { useLibrary } from '../library/store';
import { addCommands, type Command } from '../shell/commands';
import { definePanel, openPanel } from '../shell/panels';
import { onEvent } from '../shell/requests';
import { inspector } from './answers';
import InspectorPanel from './InspectorPanel.vue';

const ID = 'inspector';

export default definePanel({
  id: ID,
  title: 'Inspector',
  icon: Bug,
  component: InspectorPanel,
  order: 30,
  width: 520,
  shortcut: 'Mod+I',
  setUp,
});

function setUp(): void {
  const library = useLibrary();
  const { withSelected } = library;
  // Another panel in its place leaves the breakpoints at work, and the first that is met brings the inspector back.
  watch(openPanel, (now, before) => {
    if (before === ID && now === undefined) for (const { id } of library.machines) void inspector.observe(id, false);
  });
  onEvent('debuggerStopped', ({ machine }) => machine === library.selected?.id && (openPanel.value = ID));
  const step = (how: 'into' | 'over'): Pick<Command, 'menu' | 'group' | 'enabled' | 'overlaps' | 'run'> => ({
    menu: 'machine',
    group: 50,
    overlaps: true,
    enabled: withSelected(({ phase }) => phase === 'paused'),
    run: withSelected(({ id }) => {
      openPanel.value = ID;
      return inspector.step(id, how);
    }),
  });
  addCommands([
    { id: 'inspector.stepInto', label: 'Step Into', shortcut: 'Mod+F11', ...step('into') },
    { id: 'inspector.stepOver', label: 'Step Over', shortcut: 'Mod+F10', ...step('over') },
  ]);
}
