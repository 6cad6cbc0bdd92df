import { resolve } from 'node:path';
import { messageOf } from '../errors';
import type { MachineConfig } from '../machine-config';
import type { Ending } from '../protocol';
import { RunningMachine } from '../running-machine';
import { ConsoleText } from './console-text';
import type { Machine, MachineEnd } from './types';

const USUAL_TIMEOUT = 60_000;

/** No run ends in a reset, since these machines reboot. */
function publicEnd(ending: Ending): MachineEnd {
  return 'message' in ending ? { reason: ending.reason, message: ending.message } : { reason: 'powered-off' };
}

export async function openMachine(config: MachineConfig): Promise<Machine> {
  const running = new RunningMachine();
  const port = running.serial.hub(0);
  const text = new ConsoleText();
  const tap = port.attach({ write: (bytes) => text.add(bytes) });
  try {
    await running.start({ ...config, paused: true });
  } catch (error) {
    await running.close();
    throw error;
  }

  const losses: string[] = [];
  running.on('uploadLost', (loss) => losses.push(loss));
  async function close(): Promise<void> {
    await running.close();
    if (losses.length > 0) throw new Error(losses.join('; '));
  }

  let isOver = false;
  let markStopped: (end: MachineEnd) => void;
  const stopped = new Promise<MachineEnd>((mark) => (markStopped = mark));
  const ended = Promise.race([running.ended.then(publicEnd), stopped]).then(async (first) => {
    isOver = true;
    const end = await close().then(
      () => first,
      (error: unknown): MachineEnd => ({ reason: 'crashed', message: messageOf(error) }),
    );
    text.end(`The machine ended (${end.message ?? end.reason})`);
    return end;
  });

  return {
    ended,
    run: () => running.request('resume'),
    async send(input) {
      if (isOver) throw new Error('The machine is off');
      await tap.send(Buffer.from(input));
    },
    waitFor: (pattern, { timeout = USUAL_TIMEOUT } = {}) => text.waitFor(pattern, timeout),
    onConsole: (listener) => port.attach({ write: (bytes) => void listener(bytes) }).detach,
    save: async (file) => running.request('saveSnapshotFile', resolve(file)),
    async stop() {
      markStopped({ reason: 'stopped' });
      await ended;
      await close(); // It has been closed: this tells the caller if that failed.
    },
  };
}
