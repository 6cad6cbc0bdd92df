import type { OptionValues } from 'commander';
import { messageOf } from '../../host/errors';
import { terminalBuildOptions } from '../../host/guest';
import { MachineHold, type Parting } from '../../host/ownership';
import { prepareMachine } from '../../host/prepare';
import type { Ending } from '../../host/protocol';
import { RunningMachine } from '../../host/running-machine';
import { printNotice } from '../output';
import { isFromOutside, type Run, type RunEnd, type RunFeature } from './feature';
import { OutsideEnd } from './outside-end';
import { chooseSource } from './source';

type Step = () => unknown;

/** Runs a machine until it or the user ends the run, and closes it. Throws if any part of that fails. */
export async function runMachine(
  given: string | undefined,
  options: OptionValues,
  features: readonly RunFeature[],
): Promise<RunEnd> {
  // Made first, so that the worker loads while the files are found.
  const machine = new RunningMachine();
  const stop = new AbortController();
  const cleanUps: Step[] = [];
  const failures: unknown[] = [];
  const outside = new OutsideEnd();
  const ended = Promise.race([machine.ended, outside.ended]).finally(() => stop.abort());
  let hold: MachineHold | undefined;
  let parting: Parting = 'unchanged';
  let guestsEnd: Ending | undefined;
  machine.on('notice', printNotice);
  machine.on('ended', (ending) => (guestsEnd ??= ending));

  function fail(error: unknown): void {
    failures.push(error);
    outside.end({ reason: 'interrupted' });
  }

  /** Takes every step, even after one has failed. */
  async function takeAll(steps: readonly Step[]): Promise<void> {
    for (const step of steps) await Promise.resolve().then(step).catch(fail);
  }

  async function prepare(): Promise<Run> {
    const source = await chooseSource(given, options, features);
    const purpose = features.map((feature) => feature.purpose?.(source, options)).find(Boolean);
    if (source.file !== undefined && purpose) hold = new MachineHold(source.file, purpose);
    const prepared = await prepareMachine(source, terminalBuildOptions());
    const config = features.reduce((sofar, feature) => feature.config?.(sofar, options) ?? sofar, prepared);
    return {
      given,
      options,
      settings: source.settings,
      config: hold?.apply(config) ?? config,
      machine,
      hold,
      signal: stop.signal,
      hurry: outside.hurry,
      notify: printNotice,
      end: (end) => outside.end(end),
      quit: () => outside.interrupt(),
      fail,
      defer: (cleanUp) => cleanUps.unshift(cleanUp),
    };
  }

  async function work(run: Run): Promise<void> {
    run.defer(outside.catchSignals());
    for (const feature of features) if (!stop.signal.aborted) await Promise.race([feature.beforeStart?.(run), ended]);
    if (stop.signal.aborted) return;
    await machine.start(run.config);
    hold?.started();
    for (const feature of features) Promise.resolve(feature.afterStart?.(run)).catch(fail);
    const first = await ended;
    if (isFromOutside(first)) await takeAll(features.map((feature) => () => feature.beforePause?.(run)));
    if (guestsEnd?.reason === 'crashed') return;
    await machine.request('pause');
    // The guest may have powered off meanwhile, and then there is no running machine to keep.
    const end = guestsEnd ?? first;
    if (!isFromOutside(end)) parting = end.reason === 'powered-off' ? 'powered-off' : 'plug-pulled';
    // The guest's last words are owed to a slow reader, unless the user will wait no longer.
    await Promise.race([machine.serial.drained(), outside.ended]);
    await takeAll(features.map((feature) => () => feature.atEnd?.(run, end)));
  }

  await prepare().then(work).catch(fail);
  stop.abort();
  await takeAll([() => (hold ? hold.release(machine, parting) : machine.close()), ...cleanUps]);
  if (failures.length === 0) return guestsEnd?.reason === 'crashed' ? guestsEnd : ended;
  const others = new Set(failures.map(messageOf));
  others.delete(messageOf(failures[0]));
  for (const message of others) printNotice(message);
  throw failures[0];
}
