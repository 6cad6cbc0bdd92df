import { describe, expect, test } from 'vitest';
import { settingsSchema } from '../../host/machine-file';
import { machineChoices } from '../../host/machine-file/choices';
import { CPUS } from '../../host/machine-file/schema';
import { Draft } from './draft';
import { fieldsFor, fieldsOf } from './fields';

const choices = machineChoices();
const editing = (settings) => new Draft(choices, settings, { id: 'one', settings });

describe('the form', () => {
  test('has a field for every key of a machine file, with the host’s own choices', () => {
    const draft = editing({});
    expect(draft.fields.map(({ key }) => key)).toEqual(Object.keys(settingsSchema.shape));
    expect(draft.field('cpu').choices.map(({ value }) => value)).toEqual(CPUS);
  });

  test('offers a key that it has no words for, under its own name', () => {
    const properties = { waitStates: { enum: ['few', 'many'], description: 'Of the memory.' } };
    expect(fieldsOf({ properties })).toMatchObject([
      { label: 'Wait states', help: 'Of the memory.', choices: [{ label: 'Few' }, { label: 'Many' }] },
    ]);
  });

  test('gives a bridge the fields of its kind, and a choice of every kind', () => {
    const { shapes } = editing({}).field('serial').fields[0];
    const [kind, ...rest] = fieldsFor({ kind: 'file' }, shapes);
    expect(kind.choices.map(({ value }) => value)).toEqual(['device', 'pty', 'tcp', 'telnet', 'file']);
    expect(rest.map(({ key }) => key)).toEqual(['guestPort', 'path', 'append']);
  });
});

describe('a draft', () => {
  test.each([
    {},
    { builtInLinux: 'initrd', kernel: 'mine', memory: 64, display: false },
    { board: 'mvme147', rom: 'bug.bin', disks: [{ path: 'a.img' }], display: false },
    { board: 'mvme147', kernel: 'netbsd', initrd: 'rd' },
  ])('changes nothing of its own accord in %j', (settings) => {
    expect(editing(settings).changes).toStrictEqual({});
  });

  test('drops what another board lacks, until the board is changed back', () => {
    const draft = editing({ builtInLinux: 'disk', display: { width: 800, height: 600 }, share: { path: 'x' } });
    draft.set('board', 'mvme147');
    expect(draft.changes).toStrictEqual({ board: 'mvme147', display: undefined, share: undefined });
    draft.set('board', 'virt');
    expect(draft.changes).toStrictEqual({ board: 'virt' });
  });

  test('takes out a key whose text is erased', () => {
    const draft = editing({ builtInLinux: 'disk', append: 'debug' });
    draft.set('append', '');
    expect(draft.changes).toStrictEqual({ append: undefined });
  });

  test('wants a kernel where nothing else would boot, and counts the root disk and blank disks as drives', () => {
    expect(editing({}).faultIn('kernel')).toBe('Choose the kernel to boot.');
    expect(editing({ board: 'mvme147' }).faults).toEqual([]);
    const draft = editing({ board: 'mvme147', builtInLinux: 'disk', disks: Array(6).fill({ path: 'a' }) });
    expect(draft.faults).toEqual([]);
    draft.addBlankDisk(1 << 20);
    expect(draft.faultIn('disks')).toBe('This board takes at most 7 disks.');
  });
});

describe('the command line of a Linux of one’s own', () => {
  const advised = (settings) => Object.assign(editing(settings), { advice: { commandLine: 'console=ttyGF0' } });

  test('gains a console when the kernel is chosen, and keeps the words that it had', () => {
    const draft = advised({ builtInLinux: 'disk', append: 'debug' });
    draft.chooseBoot('kernel');
    draft.set('kernel', 'mine');
    expect(draft.changes).toMatchObject({ kernel: 'mine', append: 'console=ttyGF0 debug' });
    draft.chooseBoot('disk');
    expect(draft.changes).toStrictEqual({});
  });

  test('is only warned of, once the user has typed it or saved it', () => {
    const [typed, saved] = [advised({ kernel: 'old' }), advised({ kernel: 'old' })];
    typed.set('kernel', 'new');
    typed.typeCommandLine('quiet');
    expect([typed.settings.append, saved.settings.append]).toEqual(['quiet', undefined]);
    for (const draft of [typed, saved]) expect(draft.commandLineWarning).toContain('Try: console=ttyGF0');
  });
});
