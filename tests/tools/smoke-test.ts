/** `smoke-test PROGRAM COMMAND` tries an installed package: its window, and its `trente` command. */
import { equal } from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { TrenteWindow } from '../harness/window';

const BUILT_IN = 'built-in-linux';
const MODIFIERS = process.platform === 'darwin' ? 'Meta' : 'Control+Shift';
const [QUICK_SAVE, QUICK_LOAD] = [`${MODIFIERS}+F5`, `${MODIFIERS}+F9`];

async function tryCommand(command: string): Promise<void> {
  const shell = process.platform === 'win32'; // There the command is a batch file.
  const trente = (...args: string[]): Promise<{ stdout: string }> =>
    promisify(execFile)(shell ? `"${command}"` : command, args, { shell });
  equal((await trente('exec', '--', 'uname', '-m')).stdout, 'm68k\n');
  await trente('ports'); // It loads node-serialport's native part.
}

async function tryWindow(executable: string): Promise<void> {
  const window = await TrenteWindow.open({ executable });
  try {
    const guest = window.console(BUILT_IN);
    await guest.expectPrompt();
    await guest.output('word=saved');
    await window.page.keyboard.press(QUICK_SAVE);
    await window.page.getByText('Quick save taken.').waitFor();
    await guest.output('word=changed');
    const change = window.page.locator('.xterm-rows').getByText('word=changed');
    await change.waitFor();
    await window.page.keyboard.press(QUICK_LOAD);
    await change.waitFor({ state: 'detached' });
    equal(await guest.output('echo $word'), 'saved');
  } finally {
    await window.close();
  }
}

const [program, command] = process.argv.slice(2);
if (command === undefined) throw new Error('Usage: smoke-test PROGRAM COMMAND');
await tryCommand(command);
console.log('The command runs Linux and lists the serial ports.');
await tryWindow(program);
console.log('The window boots Linux, and saves and loads a snapshot.');
