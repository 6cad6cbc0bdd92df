import { Bug } from '@lucide/vue';
import { useLibrary } from '../library/store';
import { addCommands, type Command } from '../shell/commands';
import { definePanel, openPanel } from '../shell/panels';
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
  const { withSelected } = useLibrary();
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
