import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { vi } from 'vitest';
import type { Run } from '../../../cli/run/feature';
import { RUN_FEATURES } from '../../../cli/run/features';
import { runMachine } from '../../../cli/run/run-machine';
import snapshots from '../../../electron/features/snapshots';
import { Sessions } from '../../../electron/machines/sessions';
import type { RunningMachine } from '../../../host/running-machine';
import { GuestConsole } from '../../harness/guest-console';
import { scratchFolder } from '../../harness/scratch';
import { NO_DISK } from './notebook';

vi.mock('../../../host/workers', () => import('./threadless-worker'));
vi.mock('../../../cli/output', async (original) => ({ ...(await original<object>()), printNotice: () => {} }));
vi.mock('electron', () => ({ shell: { trashItem: async (folder) => rmSync(folder, { recursive: true }) } }));

/** The console of a machine that runs. */
export class Screen extends GuestConsole {
  private readonly tap;

  constructor(
    readonly machine: RunningMachine,
    /** Settles once the machine is closed. */
    readonly over: Promise<unknown>,
    /** Only if the command runs it. */
    readonly run?: Run,
  ) {
    super();
    this.patienceSeconds = 60;
    this.tap = machine.serial.hub(0).attach({ write: (bytes) => this.receive(bytes) });
    void over.catch(() => {}).then(() => this.close());
  }

  type(keys: string) {
    void this.tap.send(Buffer.from(keys));
  }

  async close() {
    this.tap.detach();
    this.setEnding('the machine was closed');
  }
}

/** One person's library, with the window's main process open on it and the command at hand. Only the page is missing. */
export class User {
  private readonly root = scratchFolder();
  private moves = 0;
  private library: Sessions;

  get machines() {
    return join(this.root, `home-${this.moves}`, 'machines');
  }

  session(id: string) {
    return this.library.session(id);
  }

  async openWindow() {
    vi.stubEnv('TRENTE_HOME', join(this.machines, '..'));
    this.library = new Sessions({ values: { view: {} } } as never, (session) =>
      snapshots.attach(session, this.desktop),
    );
    vi.unstubAllEnvs();
    await this.library.watch();
  }

  /** As quitting does. */
  async closeWindow() {
    for (const session of this.library.all()) await session.suspend();
    await this.library.close();
  }

  /** With the window closed. */
  moveLibrary() {
    renameSync(join(this.root, `home-${this.moves}`), join(this.root, `home-${++this.moves}`));
  }

  /** What the page would ask about a machine's snapshots. */
  async ask(request: string, id: string, input?: unknown) {
    return snapshots.requests[request].answer(this.desktop, [id, input]);
  }

  async duplicate(id: string) {
    return (await this.library.duplicate(this.session(id))).id;
  }

  remove(id: string) {
    return this.library.remove(this.session(id));
  }

  /** The console of a machine that the window has started. */
  screenOf(id: string) {
    const session = this.session(id);
    return new Screen(session.running(), new Promise((done) => session.once('stopped', () => done(undefined))));
  }

  /** `trente run`, up to the guest's start. */
  command(id: string, options: object): Promise<Screen> {
    return new Promise((started, failed) => {
      const watcher = { afterStart: (run: Run) => started(new Screen(run.machine, over, run)) };
      const over = runMachine(this.session(id).file, { serial: [{ kind: 'none' }], ...options }, [
        ...RUN_FEATURES,
        watcher,
      ]);
      over.catch(failed);
    });
  }

  /** The first letter of the image that the machine file names. */
  letterInImage(id: string) {
    const { folder, settings } = this.session(id);
    return settings.disks?.length ? readFileSync(resolve(folder, settings.disks[0].path), 'latin1')[0] : NO_DISK;
  }

  async leave() {
    await this.library.close();
    rmSync(this.root, { recursive: true, force: true });
  }

  private get desktop() {
    return { library: this.library, window: { emit() {} } } as never;
  }
}
