import { powerOffMessage } from '../guest/agent-protocol';
import type { RunningMachine } from '../running-machine';
import { attempt } from './attempt';
import { RecentText, runScript } from './shell-script';
import { isReachedByTelnet } from './telnet-session';

/** The kernel's last words, once its disks are safe. */
const HALTED = /reboot: [^\n]*(System halted|Power down)[^\n]*\n\s*$/;

/**
 * Has the built-in Linux shut down, on either board; a paused one is resumed. True once the machine has ended as
 * `powered-off`, and false if the signal is aborted first. It rejects if there is no way to ask the guest.
 */
export async function shutDownGuest(machine: RunningMachine, signal: AbortSignal): Promise<boolean> {
  let isOff = false;
  const stopListening = machine.on('ended', ({ reason }) => (isOff = reason === 'powered-off'));
  await attempt(machine, signal, async (signal) => {
    await machine.request('resume');
    if (machine.hardware && isReachedByTelnet(machine.hardware)) await haltAndSwitchOff(machine, signal);
    else await machine.tellAgent(powerOffMessage());
    return new Promise<never>(() => undefined);
  }).finally(stopListening);
  return isOff;
}

/** The board has no power switch that software can reach, so this does what its operator would. */
async function haltAndSwitchOff(machine: RunningMachine, signal: AbortSignal): Promise<void> {
  const port = machine.serial.hub(0);
  const recent = new RecentText();
  await new Promise<void>((resolve, reject) => {
    const take = (bytes: Uint8Array): void => {
      recent.add(bytes);
      if (HALTED.test(recent.text)) resolve();
    };
    signal.addEventListener('abort', port.attach({ write: take }, { watchOnly: true }).detach);
    take(port.history());
    runScript(machine, 'poweroff', signal).catch(reject);
  });
  await machine.switchOff();
}
