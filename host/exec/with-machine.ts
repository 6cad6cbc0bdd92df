import type { MachineConfig } from '../machine-config';
import type { Ending } from '../protocol';
import { RunningMachine } from '../running-machine';

function describe(ending: Ending, machine: RunningMachine): string {
  if ('message' in ending) return ending.message;
  const consoleText = Buffer.from(machine.serial.hub(0).history()).toString('latin1');
  const panic = /Kernel panic - not syncing: ([ -~]*)/.exec(consoleText)?.[1];
  if (panic !== undefined) return `The guest's kernel panicked: ${panic}`;
  return `The guest ${ending.reason === 'reset' ? 'rebooted' : 'powered off'} before the command ended`;
}

/** Starts a machine for `work`, and closes it after. Fails at once if the machine ends, or the signal is aborted. */
export async function withMachine<Result>(
  config: MachineConfig,
  signal: AbortSignal,
  work: (machine: RunningMachine, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  const machine = new RunningMachine();
  const over = new AbortController();
  const failure = new Promise<never>((_, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason), { signal: over.signal });
    void machine.ended.then((ending) => reject(new Error(describe(ending, machine))));
  });
  const losses: string[] = [];
  machine.on('uploadLost', (loss) => losses.push(loss));
  signal.addEventListener('abort', () => machine.send('abandonUploads'), { signal: machine.signal });
  const working = Promise.race([failure, machine.start(config).then(() => work(machine, over.signal))]);
  const result = await working.finally(() => {
    over.abort();
    return machine.close();
  });
  if (losses.length > 0) throw new Error(losses.join('; '));
  return result;
}
