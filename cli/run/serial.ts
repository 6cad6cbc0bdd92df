import { EventEmitter, once } from 'node:events';
import { resolve } from 'node:path';
import type { BridgeSpec } from '../../host/machine-file/bridge-schema';
import { doorOf, withOutputs } from '../../host/own-files';
import type { Bridge } from '../../host/serial/bridges/bridge';
import { BridgeSet, isSameBridge } from '../../host/serial/bridges/bridge-set';
import { isPortName } from '../../host/serial/bridges/device';
import { homeOf } from '../../host/serial/bridges/home';
import { parseSerialChoice, type SerialChoice } from '../../host/serial/spelling';
import { eachParsedBy } from '../arguments';
import { bridgeReporter } from './bridge-notices';
import type { Run, RunFeature } from './feature';
import { attachStdio } from './stdio';

interface Options {
  readonly serial?: readonly SerialChoice[];
}

type BridgeChoice = SerialChoice & { readonly kind: 'bridge' };

const HELP =
  'where the console leads: stdio (the default), none, file:PATH, tcp:PORT, telnet:PORT, pty[:LINK] or ' +
  'DEVICE[,baud=N]; may be repeated, and ",guest=N" takes another port of the guest';

/** Tells a run's logs that its machine has started. */
const startSignals = new WeakMap<Run<Options>, () => void>();

export const serialFeature: RunFeature<Options> = {
  addOptions(command) {
    command.option('--serial <where>', HELP, eachParsedBy(parseSerialChoice));
  },
  settings(settings, { serial = [] }) {
    if (serial.filter(({ kind }) => kind === 'stdio').length > 1) throw new Error('only one --serial can be stdio');
    return serial.some(({ kind }) => kind === 'none') ? { ...settings, serial: undefined } : settings;
  },
  config(config, { serial = [] }) {
    const paths = givenBridges(serial).map(
      ({ spec }) => logPathOf(spec) ?? (spec.kind === 'pty' ? spec.link : undefined),
    );
    return withOutputs(config, ...new Set(paths));
  },
  async beforeStart(run) {
    await openBridges(run);
    const port = stdioPort(run.options.serial ?? []);
    if (port !== undefined && !run.signal.aborted) attachStdio(run, port);
  },
  afterStart: (run) => startSignals.get(run)?.(),
};

/** The console is on standard input and output, unless an option leads it elsewhere. */
function stdioPort(choices: readonly SerialChoice[]): number | undefined {
  for (const choice of choices) if (choice.kind === 'stdio') return choice.guestPort;
  return choices.every((choice) => choice.kind === 'bridge' && choice.spec.guestPort) ? 0 : undefined;
}

function withAbsolutePath(spec: BridgeSpec): BridgeSpec {
  if (spec.kind === 'pty') return { ...spec, link: spec.link && resolve(spec.link) };
  if (!('path' in spec) || (spec.kind === 'device' && isPortName(spec.path))) return spec;
  return { ...spec, path: resolve(spec.path) };
}

function logPathOf(spec: BridgeSpec): string | undefined {
  return spec.kind === 'file' ? spec.path : undefined;
}

/** Where two ports share a log, the second adds to what the first has opened. */
function givenBridges(choices: readonly SerialChoice[]): BridgeChoice[] {
  const given = choices
    .filter((choice) => choice.kind === 'bridge')
    .map((choice) => ({ ...choice, spec: withAbsolutePath(choice.spec) }));
  return given.map((choice, index) => {
    const { spec } = choice;
    const isShared = spec.kind === 'file' && given.slice(0, index).some((other) => logPathOf(other.spec) === spec.path);
    return isShared ? { ...choice, spec: { ...spec, append: true } } : choice;
  });
}

/** A machine file's bridges never stop its start. */
function wantedBridges({ options, settings }: Run<Options>): BridgeChoice[] {
  const given = givenBridges(options.serial ?? []);
  const stored = (settings.serial?.bridges ?? [])
    .filter((spec) => !given.some((choice) => isSameBridge(choice.spec, spec)))
    .map((spec): BridgeChoice => ({ kind: 'bridge', spec, keepTrying: true }));
  return [...given, ...stored];
}

async function openBridges(run: Run<Options>): Promise<void> {
  const changes = new EventEmitter();
  const report = bridgeReporter(run.notify);
  const started = new Promise<void>((markStarted) => startSignals.set(run, markStarted));
  const home = { ...homeOf(run.config.file, () => run.settings), door: () => doorOf(run.config), started };
  const bridges = new BridgeSet(run.machine.serial, home, (bridge) => {
    report(bridge);
    changes.emit('change');
  });
  run.defer(() => bridges.close());
  for (const { spec, keepTrying } of wantedBridges(run)) {
    if (!run.signal.aborted) await bridges.add(spec, { keepTrying });
  }
  if (bridges.all.some(isAwaited)) run.notify('the machine starts when a client connects');
  while (bridges.all.some(isAwaited)) await once(changes, 'change');
}

function isAwaited({ spec, status }: Bridge): boolean {
  return 'wait' in spec && spec.wait === true && !status.hasHadPeer;
}
