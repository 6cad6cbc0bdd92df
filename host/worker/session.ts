import { createHash, randomFillSync } from 'node:crypto';
import { existsSync } from 'node:fs';
import type { HostClock } from '../../core/backends';
import { type Backends, type BootImages, type Hardware, Machine } from '../../core/machine';
import { type DiskFile, type DiskRequest, missingDiskError, openDisks, removeUnusedCopies } from '../disks';
import type { MachineConfig } from '../machine-config';
import type { ControlRequests, RequestName, Requests } from '../protocol';
import { KIB } from '../sizes';
import { readBootFiles } from './boot-files';
import { compilerStatistics } from './compiler-statistics';
import type { Feature, WorkerContext } from './feature';
import { FEATURES } from './features';
import { Meter } from './meter';
import { RoomWatch } from './room-watch';
import { RunLoop } from './run-loop';
import { serialFeature } from './serial';

const STATUS_MILLISECONDS = 500;

const HOST_CLOCK: HostClock = {
  monotonicNanoseconds: () => performance.now() * 1e6,
  dateMilliseconds: () => Date.now(),
  fillRandom: (bytes) => void randomFillSync(bytes),
};

/** One machine, from the opening of its files to their closing. */
export class Session {
  private readonly meter = new Meter();
  private readonly loop: RunLoop;
  private readonly room = new RoomWatch(
    () => {
      this.loop.setOutOfRoom(this.room.place !== undefined);
      this.report();
    },
    (notice) => this.emit('notice', notice),
  );
  private readonly features: Feature[];
  private disks: readonly DiskFile[] = [];
  private missingDisk?: DiskRequest;
  private starting: Promise<void> | undefined;
  /** In hertz. It outlasts the machine, which a snapshot may replace. */
  private speed: number | undefined;
  private statusTimer: NodeJS.Timeout | undefined;

  constructor(private readonly emit: WorkerContext['emit']) {
    // Serial input may come before the start, and waits for the guest.
    this.features = [{ requests: this.controls() }, serialFeature(emit)];
    this.loop = new RunLoop({
      beforeSlice: () => this.features.forEach((feature) => feature.beforeSlice?.()),
      afterSlice: () => this.features.forEach((feature) => feature.afterSlice?.()),
      phaseChanged: () => this.report(),
      restarted: () => emit('restarted', undefined),
      ended: (ending) => emit('ended', ending),
    });
  }

  start(config: MachineConfig): Promise<void> {
    if (this.starting) throw new Error('The machine has been started already');
    return (this.starting = this.open(config).catch(async (error: unknown) => {
      await this.release();
      throw error;
    }));
  }

  request(name: RequestName, argument: unknown): unknown {
    const requests = this.features.find((feature) => feature.requests?.[name])?.requests as Requests | undefined;
    if (!requests) throw new Error('The machine has not started');
    this.loop.wake();
    return requests[name](argument as never);
  }

  async close(): Promise<void> {
    await this.starting?.catch(() => undefined);
    await this.release();
  }

  private get machine(): Machine {
    if (!this.loop.machine) throw new Error('The machine has not started');
    return this.loop.machine;
  }

  private async open(config: MachineConfig): Promise<void> {
    const go = this.loop.hold();
    this.speed = config.speed;
    this.loop.reboot = config.reboot;
    this.loop.timesSlices = config.timesSlices ?? false;
    if (config.paused) this.loop.setPaused(true);
    const notify = (notice: string): void => this.emit('notice', notice);
    // A suspended guest may do without a disk that is missing: it may have followed it elsewhere, or never had it.
    const present = config.disks.filter(({ path }) => config.snapshot?.kind !== 'resume' || existsSync(path));
    this.missingDisk = config.disks.find((disk) => !present.includes(disk));
    this.disks = await openDisks(present, notify);
    const context = this.contextFor(config);
    for (const make of FEATURES) this.features.push(await make(context));
    let booted = false;
    for (const feature of this.features) booted ||= (await feature.boot?.()) ?? false;
    if (!booted) context.replace(await context.buildFromSettings());
    for (const feature of this.features) await feature.ready?.();
    await removeUnusedCopies(present, this.disks);
    this.statusTimer = setInterval(() => this.loop.phase === 'running' && this.report(), STATUS_MILLISECONDS);
    go();
  }

  private async release(): Promise<void> {
    this.loop.hold();
    clearInterval(this.statusTimer);
    this.room.close();
    const failures: unknown[] = [];
    // The features stay listed until all have closed, since work in progress may need their requests.
    for (const feature of [...this.features].reverse()) {
      await Promise.resolve()
        .then(() => feature.close?.())
        .catch((error: unknown) => failures.push(error));
    }
    this.features.length = 0;
    for (const disk of this.disks) disk.close();
    if (failures.length > 0) throw failures[0];
  }

  private contextFor(config: MachineConfig): WorkerContext {
    const { loop } = this;
    const present = (): Machine => this.machine;
    return {
      config,
      disks: this.disks,
      get machine() {
        return present();
      },
      get started() {
        return loop.machine !== undefined;
      },
      countedClock: config.clock === 'counted',
      build: (hardware, boot, disks) => this.build(config, hardware, boot, disks),
      buildFromSettings: async () => {
        if (this.missingDisk) throw missingDiskError(this.missingDisk.path);
        const boot = await readBootFiles(config.boot, config.hardware.memory);
        const machine = this.build(config, config.hardware, boot, this.disks);
        machine.reset();
        return machine;
      },
      replace: (machine) => {
        this.meter.include(machine.activity);
        this.emit('hardware', machine.hardware);
        this.loop.replace(machine);
      },
      hold: () => this.loop.hold(),
      setPaused: (paused) => this.loop.setPaused(paused),
      wake: () => this.loop.wake(),
      emit: this.emit,
      notify: (notice) => this.emit('notice', notice),
    };
  }

  private build(config: MachineConfig, hardware: Hardware, boot: BootImages, disks: readonly DiskFile[]): Machine {
    for (const disk of disks) this.room.watch(disk);
    let backends: Backends = { disks, serial: [], clock: config.clock === 'host' ? HOST_CLOCK : undefined };
    for (const feature of this.features) backends = { ...backends, ...feature.backends?.(hardware) };
    const network = backends.network && this.meter.countTraffic(backends.network);
    return new Machine({
      hardware,
      boot,
      backends: { ...backends, network },
      engine: config.engine,
      speed: this.speed,
    });
  }

  private controls(): ControlRequests {
    return {
      pause: () => this.loop.setPaused(true),
      resume: () => this.loop.setPaused(false),
      reset: () => {
        this.machine.reset();
        this.loop.replace(this.machine);
        this.loop.setPaused(false);
      },
      setSpeed: (speed) => {
        this.machine.setSpeed((this.speed = speed));
        this.report();
      },
      stateHash: () => {
        const hash = createHash('sha256');
        this.machine.hashState((bytes) => void hash.update(bytes));
        return hash.digest('hex');
      },
      statistics: () => ({
        instructions: this.meter.status(this.loop.phase).instructions,
        ...(this.machine.timed && { clocks: this.machine.timed.clocks }),
        'guest seconds': this.machine.guestNanoseconds / 1e9,
        ...(this.loop.timesSlices && { 'longest slice, ms': this.loop.longestSliceMilliseconds }),
        'peak host memory, MiB': process.resourceUsage().maxRSS / KIB,
        ...compilerStatistics(this.machine.processor),
      }),
    };
  }

  private report(): void {
    const { place } = this.room;
    this.emit('status', { ...this.meter.status(this.loop.phase, this.speed), ...(place && { waitingForRoom: place }) });
  }
}
