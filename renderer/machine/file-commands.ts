import type { MachineSummary } from '../../electron/machines/summary';
import { useEditor } from '../editor/store';
import { machineFiles } from '../library/requests';
import { useLibrary } from '../library/store';
import { isOff } from '../library/words';
import { addCommands, type Command } from '../shell/commands';
import { confirm } from '../shell/notices';
import { application } from '../shell/requests';

/** What can be done to a machine's files, in groups. */
export const FILE_COMMANDS = [['library.edit', 'library.duplicate', 'library.showFile'], ['library.delete']];

async function remove({ id, name }: MachineSummary): Promise<void> {
  const message =
    'Its folder goes to the trash, with the disks and snapshots in it. Files elsewhere stay where they are.';
  if (await confirm(`Delete “${name}”?`, message, 'Move to Trash')) await machineFiles.remove(id);
}

async function openFile(): Promise<void> {
  const path = await application.chooseFile({ title: 'Open a Kernel, Disk, Machine File or Snapshot' });
  if (path) await application.openFiles([path]);
}

export function addLibraryCommands(): void {
  const { withSelected, select } = useLibrary();
  const editor = useEditor();

  function step(label: string, shortcut: string, places: number): Command {
    const run = withSelected((machine) => {
      const { machines } = useLibrary();
      select(machines[(machines.indexOf(machine) + places + machines.length) % machines.length].id);
    });
    const enabled = (): boolean => useLibrary().machines.length > 1;
    return { id: `library.step${places}`, label, menu: 'machine', group: 90, shortcut, enabled, run };
  }

  addCommands([
    { id: 'library.new', label: 'New Machine…', menu: 'file', shortcut: 'Mod+N', run: () => editor.create() },
    { id: 'library.open', label: 'Open…', menu: 'file', shortcut: 'Mod+O', run: openFile },
    {
      id: 'library.edit',
      label: 'Settings…',
      menu: 'machine',
      group: 70,
      shortcut: 'Mod+,',
      enabled: withSelected(({ settings }) => settings !== undefined),
      run: withSelected((machine) => editor.edit(machine)),
    },
    {
      id: 'library.duplicate',
      label: 'Duplicate',
      menu: 'machine',
      group: 70,
      enabled: withSelected((machine) => isOff(machine) && machine.settings !== undefined),
      run: withSelected(async ({ id }) => select(await machineFiles.duplicate(id))),
    },
    {
      id: 'library.showFile',
      label: 'Show in Folder',
      menu: 'machine',
      group: 70,
      enabled: withSelected(() => true),
      run: withSelected(({ id }) => machineFiles.showFile(id)),
    },
    {
      id: 'library.delete',
      label: 'Delete…',
      menu: 'machine',
      group: 80,
      enabled: withSelected(isOff),
      run: withSelected(remove),
    },
    step('Previous Machine', 'Mod+Up', -1),
    step('Next Machine', 'Mod+Down', 1),
  ]);
}
