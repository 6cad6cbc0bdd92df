/** The client's side of a pseudo-terminal. */
import { closeSync, constants, openSync } from 'node:fs';
import { DEFAULT_BAUD } from '../../machine-file/bridge-schema';
import { loadBinding } from './binding';
import { settlesWithin } from './deadline';
import { Descriptor, type Poller } from './descriptor';
import { stty } from './stty';

const LOOK_MILLISECONDS = 20;

export type PollerClass = new (fd: number) => Poller;

/**
 * Opening it as a serial port turns off echo and all translation, for clients that set no modes of their own. It also
 * shows the class of node-serialport's pollers, which is not exported.
 */
export async function makeRaw(pty: string): Promise<PollerClass> {
  const port = await (await loadBinding()).open({ path: pty, baudRate: DEFAULT_BAUD, hupcl: false, lock: false });
  await port.close();
  return port.poller?.constructor as PollerClass;
}

/**
 * For a client that has just come. macOS resets the modes at each first open, and the guest's output would then be
 * echoed back to it. A client that has turned the echo off has set modes of its own, which stand.
 */
export async function keepRaw(pty: string): Promise<void> {
  if (process.platform === 'linux') return;
  if (/(^|\s)echo\s/.test((await stty(pty, ['-a'])) ?? '')) await stty(pty, ['raw', '-echo', '-iexten']);
}

/** The master cannot ask how much waits. A second opening of the terminal is readable while anything does. */
export async function hasUnreadOutput(pty: string, pollerClass: PollerClass): Promise<boolean> {
  let fd: number;
  try {
    fd = openSync(pty, constants.O_RDONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
  } catch {
    return false; // The client holds it exclusively.
  }
  try {
    const poller = new pollerClass(fd);
    const descriptor = new Descriptor(fd, poller);
    const isReadable = await settlesWithin(LOOK_MILLISECONDS, descriptor.readable());
    descriptor.stop();
    poller.destroy();
    return isReadable;
  } finally {
    closeSync(fd);
  }
}
