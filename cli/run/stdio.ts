import { transitOf } from '../../host/delivery';
import { codeOf, reasonOf } from '../../host/errors';
import { terminalSizeMessage } from '../../host/guest';
import type { SerialHub, SerialTap } from '../../host/serial/hub';
import { readFrom, writeTo } from '../../host/serial/streams';
import { lastLines } from '../../host/snapshots/last-lines';
import { ESCAPE_HELP, EscapeKeys } from './escape-keys';
import type { Run } from './feature';
import { TerminalModes } from './terminal-modes';

/** Typing that a guest has not read. Past this it is dropped, so that the keys that quit are still seen. */
const MOST_TYPED_AHEAD = 16 << 20;
const RESTORED_LINES = 20;

/** Joins a serial port to standard input and output for the rest of the run. */
export function attachStdio(run: Run<unknown>, port: number): void {
  const { stdin, stdout } = process;
  const hub = run.machine.serial.hub(port);
  const tap = hub.attach({
    name: 'standard output',
    write: (bytes) => (stdout.writable ? writeTo(stdout, bytes) : undefined),
    transit: () => transitOf(stdout),
  });
  run.defer(tap.detach);
  stdout.on('error', (error) => {
    if (codeOf(error) === 'EPIPE') run.end({ reason: 'interrupted', signal: 'SIGPIPE' });
    else run.fail(new Error(`cannot write to standard output: ${reasonOf(error)}`));
  });
  stdin.on('error', () => undefined); // It is as if the input had ended.
  if (stdin.isTTY) readKeyboard(run, tap);
  else run.defer(readFrom(stdin, tap.send));
  if (stdout.isTTY) showRestoredLines(run, hub);
  if (stdout.isTTY) restoreModesAfterwards(run, hub);
  if (stdout.isTTY && port === 0) followSize(run);
}

function readKeyboard(run: Run<unknown>, tap: SerialTap): void {
  const { stdin } = process;
  let typedAhead = 0;
  const keys = new EscapeKeys({
    send(bytes) {
      if (typedAhead > MOST_TYPED_AHEAD) return;
      typedAhead += bytes.length;
      void tap.send(bytes).then(() => (typedAhead -= bytes.length));
    },
    sendBreak: tap.sendBreak,
    help: () => run.notify(ESCAPE_HELP),
    quit: run.quit,
  });
  const take = (bytes: Uint8Array): void => keys.take(bytes);
  stdin.setRawMode(true).on('data', take);
  run.defer(() => void stdin.off('data', take).pause().setRawMode(false));
  const forget = run.machine.on('hardware', () => {
    forget();
    run.notify('Ctrl-A x quits, Ctrl-A h lists the other keys');
  });
}

/** Without them, a guest that a snapshot brings back at its prompt would seem dead. */
function showRestoredLines(run: Run<unknown>, hub: SerialHub): void {
  const replace = (history: Uint8Array): void => void process.stdout.write(lastLines(history, RESTORED_LINES));
  run.defer(hub.attach({ write: () => undefined, replace }, { watchOnly: true }).detach);
}

/** The guest may be stopped in a full-screen program, or in mid-line. */
function restoreModesAfterwards(run: Run<unknown>, hub: SerialHub): void {
  const modes = new TerminalModes();
  const watcher = hub.attach({ write: (bytes) => modes.follow(bytes) }, { watchOnly: true });
  const restore = (): void => void (process.stderr.isTTY ? process.stderr : process.stdout).write(modes.undo());
  run.signal.addEventListener('abort', restore);
  run.defer(() => {
    watcher.detach();
    restore();
  });
}

function followSize({ machine, defer }: Run<unknown>): void {
  const { stdout } = process;
  const tell = (): void => {
    const { columns, rows } = stdout;
    if (columns > 0 && rows > 0) void machine.tellAgent(terminalSizeMessage({ columns, rows }));
  };
  tell();
  stdout.on('resize', tell);
  defer(machine.on('restarted', tell));
  defer(() => void stdout.off('resize', tell));
}
