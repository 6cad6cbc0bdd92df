/** Wine is not Windows: these show that our code for Windows runs, and no more. */
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packageFolder } from '../../guest/tools/folders';
import { builtInLinux, commandFile, scratchFolder } from '../support';
import { windowsPath, Wine, type WineOptions, type WineRun } from './wine';

const node = process.env.TRENTE_WINDOWS_NODE ?? '';
if (!node) console.warn('SKIPPED: the Windows build under Wine. Name a node.exe in TRENTE_WINDOWS_NODE.');

describe.skipIf(!node)('under Wine', () => {
  let wine: Wine;
  beforeAll(() => void (wine = new Wine('José Zoë')));
  afterAll(() => wine?.close());

  describe('the command, in a library whose path has an accent and a space', () => {
    const folder = join(scratchFolder(), 'José Zoë');
    const [home, shared, exported] = ['library', 'shared', 'été 1.trente-snapshot'].map((name) => join(folder, name));
    let env;
    let first: WineRun;

    const start = (args: string[], { input }: WineOptions = {}) =>
      wine.start([node, windowsPath(commandFile()), ...args], { input, env });
    const trente = (args: string[], options?: WineOptions) => start(args, options).exited;
    const expectOutput = (run: WineRun, text: string) =>
      Promise.race([
        expect.poll(run.stdout, { timeout: 240_000 }).toContain(text),
        run.exited.then((result) => expect(result.stdout, result.stderr).toContain(text)),
      ]);

    beforeAll(async () => {
      mkdirSync(shared, { recursive: true });
      writeFileSync(join(shared, 'café.txt'), 'from the host');
      env = { TRENTE_HOME: windowsPath(home), TRENTE_LINUX: windowsPath((await builtInLinux()).folder) };
    });

    test('boots the built-in Linux from its disk', async () => {
      const input = 'word=kept; uname -m >/root/machine; sync; echo ready on $(cat /root/machine)\n';
      first = start(['run', '--display', 'none', '--save-as', 'première fois'], { input });
      await expectOutput(first, 'ready on m68k');
    });

    test('refuses a second run of that machine', async () => {
      expect(await trente(['run'])).toMatchObject({ status: 1, stderr: expect.stringContaining('in use') });
    });

    test('saves a snapshot at Ctrl-C, and exports and verifies it', async () => {
      first.kill('SIGINT');
      expect(await first.exited).toMatchObject({ status: 130 });
      expect(await trente(['snapshot', 'export', 'première fois', windowsPath(exported)])).toMatchObject({ status: 0 });
      expect(existsSync(exported)).toBe(true);
      expect(await trente(['snapshot', 'verify', windowsPath(exported)])).toMatchObject({ status: 0 });
    });

    test('loads it, and leaves no lock behind when it is killed', async () => {
      const input = 'echo $word on $(cat /root/machine)\n';
      const killed = start(['run', '--load', 'première fois'], { input });
      await expectOutput(killed, 'kept on m68k');
      killed.kill('SIGKILL');
      await killed.exited;
      const again = await trente(['run', '--load', 'première fois'], { input: `${input}poweroff -f\n` });
      expect(again).toMatchObject({ status: 0, stdout: expect.stringContaining('kept on m68k') });
    });

    test('runs a command in a shared folder, with its streams and its status', async () => {
      const steps = [
        ['cat café.txt; rm café.txt; echo', 'from the host'],
        ['mkdir été; cat >été/draft; mv été/draft "été/a b"; ls été', 'a b'],
        ['echo old >a; echo new >b; exec 3<a; mv b a; cat a - <&3', 'new\nold'],
        ['ln -s a l 2>&1', 'ln: l: Operation not permitted'],
        ['echo either >Case; cat case', 'either'],
        ['echo y 2>&1 >MACHINE.JSON', "sh: can't create MACHINE.JSON: Permission denied"],
      ];
      const script = `${steps.map(([commands]) => commands).join('; ')}; echo oh >&2; exit 7`;
      const result = await trente(['exec', '--share', windowsPath(shared), '--', 'sh', '-c', script], {
        input: 'a\nb',
      });
      expect(result).toEqual({ status: 7, stdout: steps.map(([, output]) => `${output}\n`).join(''), stderr: 'oh\n' });
      expect(readFileSync(join(shared, 'été', 'a b'), 'utf8')).toBe('a\nb');
      expect(existsSync(join(shared, 'café.txt'))).toBe(false);
    });
  });

  describe('our part of the installer', () => {
    const [GRAPHICAL, CONSOLE] = [2, 3];
    const subsystemAt = (program: Buffer) => program.readUInt32LE(0x3c) + 24 + 68;

    /** Node stands in for Electron, and a script that repeats its arguments for the command. */
    function furnish(installed: string) {
      const program = readFileSync(node);
      program.writeUInt16LE(GRAPHICAL, subsystemAt(program));
      const command = join(installed, 'resources', 'app.asar', 'dist', 'cli');
      mkdirSync(command, { recursive: true });
      writeFileSync(join(installed, 'Trente.exe'), program);
      writeFileSync(join(command, 'trente.cjs'), 'console.log(process.argv.slice(2).join()); process.exit(3)');
      cpSync(join(packageFolder(), 'resources', 'launchers'), join(installed, 'resources', 'bin'), { recursive: true });
    }

    async function run(macro: string, folder: string) {
      const installer = join(scratchFolder(), 'installer.exe');
      const script = `Target amd64-unicode\nSilentInstall silent\nRequestExecutionLevel user\nOutFile "${installer}"
        !include "${join(packageFolder(), 'build', 'installer.nsh')}"
        Section\nStrCpy $INSTDIR "${folder}"\n!insertmacro ${macro}\nSectionEnd\n`;
      execFileSync('makensis', ['-V1', '-WX', '-INPUTCHARSET', 'UTF8', '-'], { input: script });
      expect(await wine.start([installer]).exited).toMatchObject({ status: 0 });
    }

    const LOCAL = 'users/José Zoë/AppData/Local';
    test.each([
      { where: 'the usual folder', folder: '$LOCALAPPDATA\\Programs\\trente', path: `${LOCAL}/Programs/trente` },
      { where: 'another folder', folder: 'C:\\Mes émulateurs', path: 'Mes émulateurs' },
    ])('gives a user with an accent the command, as a console program, in $where', async ({ folder, path }) => {
      const installed = join(wine.prefix, 'drive_c', path);
      const [command, copy] = [`${LOCAL}/Microsoft/WindowsApps/trente.cmd`, join(installed, 'trente-console.exe')];
      furnish(installed);
      await run('customInstall', folder);
      const program = readFileSync(copy);
      expect(program.readUInt16LE(subsystemAt(program))).toBe(CONSOLE);
      const env = { WINEPATH: `C:/${LOCAL}/Microsoft/WindowsApps`.replaceAll('/', '\\') };
      const result = await wine.start(['cmd', '/c', 'trente', 'one', 'two words'], { env }).exited;
      expect(result).toEqual({ status: 3, stdout: 'one,two words\n', stderr: '' });

      await run('customUnInstall', folder);
      expect([copy, join(wine.prefix, 'drive_c', command)].filter(existsSync)).toEqual([]);
      rmSync(installed, { recursive: true });
    });
  });
});
