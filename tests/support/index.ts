/** What machine tests share. A guest is closed with the test that started it, or else with the file. */
import { afterAll, TestRunner } from 'vitest';
import type { GuestFile } from '../../host/guest';
import type { Ending } from '../../host/protocol';
import { type GuestOptions, linuxConfig, plainConfig, spawnQemu, spawnTrente } from '../harness/emulators';
import type { CommandResult, GuestConsole } from '../harness/guest-console';
import { ProcessGuest, type ProcessOptions, type ProcessResult } from '../harness/process-guest';
import { compileBareMetal, initrdWith, startUpScript } from '../harness/programs';
import { WorkerGuest } from '../harness/worker-guest';

export { builtInLinux, compile, compileBareMetal, initrdWith, startUpScript } from '../harness/programs';
export { scratchFolder } from '../harness/scratch';
export { ENGINES } from '../../host/machine-file/schema';
export { commandFile } from '../../host/paths';
export * from './bare-metal';
export type { GuestConsole, GuestOptions, ProcessGuest, WorkerGuest };

const started: GuestConsole[] = [];
afterAll(() => Promise.allSettled(started.map((guest) => guest.close())));

function closedLater<Guest extends GuestConsole>(guest: Guest): Guest {
  const test = TestRunner.getCurrentTest();
  if (test && !test.concurrent) test.context.onTestFinished(() => guest.close().catch(() => undefined));
  started.push(guest);
  return guest;
}

/** Starts the built-in Linux, and waits for nothing. */
export async function startLinux(options?: GuestOptions): Promise<WorkerGuest> {
  const config = await linuxConfig(options);
  return closedLater(new WorkerGuest()).start(config);
}

/** The built-in Linux, at its prompt. */
export async function bootLinux(options?: GuestOptions): Promise<WorkerGuest> {
  const guest = await startLinux(options);
  await guest.expectPrompt();
  return guest;
}

/** Starts a machine that has a kernel or firmware of its own. */
export function startMachine(options: Omit<GuestOptions, 'files'>): Promise<WorkerGuest> {
  return closedLater(new WorkerGuest()).start(plainConfig(options));
}

/** Runs a bare-metal program until it powers off, resets or halts. */
export async function runBareMetal(
  source: string | URL,
  options: Omit<GuestOptions, 'files'> = {},
): Promise<{ output: string; ending: Ending; hash: string }> {
  const kernel = await compileBareMetal(source);
  const guest = await startMachine({ memory: '4M', clock: 'counted', kernel, config: { reboot: false }, ...options });
  const ending = await guest.machine.ended;
  return { output: guest.text, ending, hash: await guest.stateHash().finally(() => guest.close()) };
}

/** Boots on the counted clock, runs a script and powers off. Nothing is typed, so every such run ends in one hash. */
export async function runScript(script: string, options: GuestOptions = {}): Promise<CommandResult & { hash: string }> {
  const rc = startUpScript(`echo script[\n(\n${script}\n)\necho script]$?\npoweroff -f`);
  const guest = await startLinux({ clock: 'counted', ...options, files: [...(options.files ?? []), rc] });
  // A whole workload can take the interpreter some minutes.
  guest.patienceSeconds = 900;
  const result = await guest.expectMarked('script');
  await guest.machine.ended;
  return { ...result, hash: await guest.stateHash().finally(() => guest.close()) };
}

/** The built-in Linux on QEMU, at its prompt. */
export async function bootQemu({
  files = [],
  args = [],
}: { files?: GuestFile[]; args?: string[] } = {}): Promise<ProcessGuest> {
  const guest = closedLater(await spawnQemu(await initrdWith(files), args));
  await guest.expectPrompt();
  return guest;
}

/** Starts the `trente` command, with its standard input left open. */
export function startTrente(args: readonly string[], options?: ProcessOptions): ProcessGuest {
  return closedLater(spawnTrente(args, options));
}

/** Runs the `trente` command to its end. */
export function trente(
  args: readonly string[],
  { input = '', ...options }: ProcessOptions & { input?: string | Uint8Array } = {},
): Promise<ProcessResult> {
  const guest = startTrente(args, options);
  guest.child.stdin.end(input);
  return guest.exited;
}

/** Starts any other program whose output a test waits for. */
export function startProgram(program: string, args: readonly string[], options?: ProcessOptions): ProcessGuest {
  return closedLater(new ProcessGuest(program, args, options));
}
