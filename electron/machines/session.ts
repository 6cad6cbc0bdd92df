import { EventEmitter } from 'node:events';
import { BOARD_DESCRIPTIONS } from '../../host/boards';
import { messageOf } from '../../host/errors';
import { describeProgress } from '../../host/guest';
import type { LibraryEntry } from '../../host/library';
import { hardwareOf, type MachineConfig } from '../../host/machine-config';
import { type MachineSettings, readMachineFile, updateMachineFile } from '../../host/machine-file';
import { MachineHold, type Parting, stateOf } from '../../host/ownership';
import { prepareMachine } from '../../host/prepare';
import type { Ending, SnapshotStart } from '../../host/protocol';
import { RunningMachine } from '../../host/running-machine';
import { SerialPorts } from '../../host/serial/serial-ports';
import type { Failure, Hardware, MachineSummary, Phase } from './summary';
import { type Progress, Tasks } from './tasks';

interface SessionEvents {
  /** A new worker, before its start. */
  worker: [machine: RunningMachine];
  started: [];
  /** The worker has gone. */
  stopped: [];
  /** The machine file has changed, and is good. */
  settings: [settings: MachineSettings];
  /** The machine is being deleted, or the application quits. */
  removed: [];
  /** Its summary may have changed. */
  changed: [];
}

/** `afresh` boots even a machine that is suspended. */
export type Start = SnapshotStart | 'afresh';

const RESUME: Start = { kind: 'resume' };

/** One machine of the library, running or not. */
export class Session extends EventEmitter<SessionEvents> {
  readonly id: string;
  readonly folder: string;
  readonly file: string;
  readonly serial = new SerialPorts();
  /** Each adds to the summary what a feature knows. */
  readonly describers: ((summary: MachineSummary) => Partial<MachineSummary>)[] = [];
  machine?: RunningMachine;

  private readonly tasks = new Tasks(() => this.emit('changed'));
  /** Stands for the start that is under way, which is given up once this is no longer it. */
  private attempt?: object;
  /** Taken as a start begins, and held for as long as there is a worker. */
  private hold?: MachineHold;
  private workerStarting?: Promise<void>;
  private stopping?: Promise<void>;
  private runningHardware?: Hardware;
  private failure?: Failure;
  private hasRun = false;
  private edits: Promise<unknown> = Promise.resolve();

  constructor(private entry: LibraryEntry) {
    super();
    ({ id: this.id, folder: this.folder, file: this.file } = entry);
  }

  get name(): string {
    return this.entry.name;
  }

  /** Throws if the file is broken. */
  get settings(): MachineSettings {
    if (this.entry.problem) throw this.entry.problem;
    return this.entry.settings;
  }

  get phase(): Phase {
    if (this.stopping) return 'stopping';
    if (this.attempt) return 'starting';
    if (!this.machine) return stateOf(this.file);
    return this.machine.status.phase === 'off' ? 'halted' : this.machine.status.phase;
  }

  get isOff(): boolean {
    return !this.machine && !this.attempt;
  }

  summary(): MachineSummary {
    const { id, name, file, phase, failure, hasRun, runningHardware } = this;
    const { settings, problem } = this.entry;
    const hardware = runningHardware ?? (settings && hardwareOf(settings));
    const own: MachineSummary = {
      ...{ id, name, file, phase, failure, hasRun, settings },
      problems: problem?.problems ?? [],
      hardware,
      board: hardware && BOARD_DESCRIPTIONS[hardware.board],
      speed: this.machine?.status.speed,
      hasDisplay: runningHardware?.display !== undefined,
      tasks: this.tasks.list(),
    };
    return this.describers.reduce((summary, describe) => ({ ...summary, ...describe(summary) }), own);
  }

  /** Takes what the machine file now holds. */
  update(entry: LibraryEntry): void {
    const content = ({ settings, problem }: LibraryEntry): string => JSON.stringify(settings ?? problem.problems);
    if (content(entry) === content(this.entry)) return;
    this.entry = entry;
    if (entry.settings) this.emit('settings', entry.settings);
    this.emit('changed');
  }

  /** Rewrites these keys of the machine file, and no others. Undefined removes a key. */
  edit(changes: MachineSettings): Promise<void> {
    const edited = this.edits.then(async () => {
      const { settings } = await readMachineFile(this.file);
      await updateMachineFile(this.file, { ...settings, ...changes });
      await this.reread();
    });
    this.edits = edited.catch(() => undefined);
    return edited;
  }

  running(): RunningMachine {
    if (!this.machine) throw new Error(`${this.name} is not running.`);
    return this.machine;
  }

  /** Shows slow work in the status bar. Quitting and deleting wait for it. */
  work<Result>(label: string, work: (progress: Progress) => Promise<Result>): Promise<Result> {
    return this.tasks.run(label, work);
  }

  async start(from: Start = RESUME): Promise<void> {
    await this.stopping;
    if (!this.isOff) throw new Error(`${this.name} is running already.`);
    const attempt = (this.attempt = {});
    this.report(undefined);
    try {
      // A machine whose folder has gone must not get a new one for its lock.
      await this.reread();
      if (this.attempt !== attempt) return;
      const hold = (this.hold = new MachineHold(this.file, 'window'));
      const config = await this.tasks.show('Starting', (progress) => this.prepare(progress));
      if (this.attempt !== attempt) return;
      this.workerStarting = this.startWorker({ ...config, snapshot: from === 'afresh' ? undefined : from }, hold);
      await this.workerStarting;
    } finally {
      if (this.attempt === attempt) this.endAttempt();
      this.emit('changed');
    }
  }

  /** Starts it, and shows a failure in the machine's own view. */
  async launch(from?: Start): Promise<void> {
    if (this.isOff) await this.start(from).catch((error) => this.report({ kind: 'start', message: messageOf(error) }));
  }

  /** Pulls the plug. */
  async stop(): Promise<void> {
    await this.finishStarting();
    if (this.failure?.kind === 'halted') this.failure = undefined;
    await this.closeWorker('plug-pulled');
  }

  /** If the state cannot be saved, this throws and the machine runs on. */
  async suspend(): Promise<void> {
    await this.finishStarting();
    const { machine } = this;
    if (machine && this.hasLiveGuest(machine)) await this.work('Suspending', () => this.saveSuspension(machine));
    await this.stop();
  }

  /** Stops it, and waits for all its work. */
  async close(): Promise<void> {
    await this.stop();
    this.emit('removed');
    await this.tasks.settled();
  }

  /** Undefined takes the failure down. */
  report(failure: Failure | undefined): void {
    this.failure = failure;
    this.emit('changed');
  }

  private hasLiveGuest(machine: RunningMachine): boolean {
    return !this.stopping && machine.status.phase !== 'off';
  }

  /** Pauses first, since a guest that powers off meanwhile leaves no state that could be resumed. */
  private async saveSuspension(machine: RunningMachine): Promise<void> {
    const wasPaused = machine.status.phase === 'paused';
    try {
      if (!wasPaused) await machine.request('pause');
      if (this.hasLiveGuest(machine)) await machine.request('saveSnapshot', { kind: 'suspend' });
    } catch (error) {
      if (!wasPaused) machine.send('resume');
      throw error;
    }
  }

  private async reread(): Promise<void> {
    this.update({ ...(await readMachineFile(this.file)), id: this.id });
  }

  private prepare(progress: Progress): Promise<MachineConfig> {
    return prepareMachine(
      { settings: this.settings, file: this.file },
      {
        onProgress: (step) => progress(step.fraction, describeProgress(step)),
      },
    );
  }

  private async startWorker(config: MachineConfig, hold: MachineHold): Promise<void> {
    const machine = (this.machine = new RunningMachine({ serial: this.serial }));
    let { phase, speed } = machine.status;
    machine.on('status', (status) => {
      if (status.phase === phase && status.speed === speed) return;
      ({ phase, speed } = status);
      this.report(phase === 'off' ? this.failure : undefined);
    });
    machine.on('hardware', (hardware) => {
      this.runningHardware = hardware;
      this.emit('changed');
    });
    machine.on('ended', (ending) => this.end(ending));
    this.emit('worker', machine);
    try {
      await machine.start(hold.apply(config));
      hold.started();
    } catch (error) {
      await this.closeWorker('unchanged');
      throw error;
    }
    this.hasRun = true;
    this.emit('started');
  }

  /** Gives up a start that has opened nothing yet, and waits for one that has. */
  private async finishStarting(): Promise<void> {
    if (!this.machine) this.endAttempt();
    await this.workerStarting?.catch(() => undefined);
    this.emit('changed');
  }

  private endAttempt(): void {
    this.attempt = undefined;
    if (this.machine) return;
    this.hold?.abandon();
    this.hold = undefined;
  }

  private end(ending: Ending): void {
    if (ending.reason === 'halted') return this.report({ kind: 'halted', message: ending.message });
    if (ending.reason === 'crashed') this.report({ kind: 'crashed', message: ending.message, stack: ending.stack });
    void this.closeWorker(ending.reason === 'powered-off' ? 'powered-off' : 'unchanged');
  }

  private closeWorker(parting: Parting): Promise<void> {
    if (this.machine && this.hold && !this.stopping) {
      this.stopping = this.hold
        .release(this.machine, parting)
        .catch((error) => this.report({ kind: 'crashed', message: messageOf(error) }))
        .then(() => {
          this.machine = this.hold = this.stopping = this.runningHardware = undefined;
          this.emit('stopped');
          this.emit('changed');
        });
      this.emit('changed');
    }
    return this.stopping ?? Promise.resolve();
  }
}
