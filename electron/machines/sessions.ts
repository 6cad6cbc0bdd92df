import { EventEmitter } from 'node:events';
import { shell } from 'electron';
import { Library, type LibraryEntry } from '../../host/library';
import type { MachineSettings } from '../../host/machine-file';
import type { Preferences } from '../window/preferences';
import { Session } from './session';
import type { MachineSummary } from './summary';

/** Watching a machine's folder would wake us for every write to its disks. */
const RESCAN_MILLISECONDS = 2000;

declare module '../requests/bridge' {
  interface WindowEvents {
    machines: readonly MachineSummary[];
  }
}

/** A session for each machine of the library, kept in step with its folder. */
export class Sessions extends EventEmitter<{ changed: [machines: MachineSummary[]] }> {
  readonly store = new Library();
  private readonly sessions = new Map<string, Session>();
  /** Scans and changes take turns, so that no scan sees half a change. */
  private turns: Promise<unknown> = Promise.resolve();
  private timer?: NodeJS.Timeout;
  private announced = '';

  constructor(
    private readonly preferences: Preferences,
    private readonly attach: (session: Session) => void,
  ) {
    super();
  }

  all(): Session[] {
    return [...this.sessions.values()];
  }

  summaries(): MachineSummary[] {
    return this.all()
      .map((session) => session.summary())
      .sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
  }

  session(id: string): Session {
    const session = this.sessions.get(id);
    if (!session) throw new Error('That machine is no longer in the library.');
    return session;
  }

  /** The machine in view. */
  selected(): Session | undefined {
    return this.sessions.get(this.preferences.values.view.selected ?? '');
  }

  async watch(): Promise<void> {
    await this.inTurn(() => this.scan());
    // A library that cannot be read for a moment keeps the machines that it had.
    this.timer = setInterval(() => this.inTurn(() => this.scan()).catch(() => undefined), RESCAN_MILLISECONDS);
  }

  builtIn(): Promise<Session> {
    return this.add(this.store.builtIn());
  }

  create(settings: MachineSettings): Promise<Session> {
    return this.add(this.store.create(settings));
  }

  duplicate(original: Session): Promise<Session> {
    if (!original.isOff) throw new Error(`Shut down or suspend ${original.name} first: its disks are in use.`);
    return original.work('Copying the machine', () => this.add(this.store.duplicate(original.id)));
  }

  async remove(session: Session): Promise<void> {
    if (!session.isOff) throw new Error(`Power off ${session.name} before you delete it.`);
    await session.close();
    await this.inTurn(async () => {
      // Should the trash refuse it, the scan makes it a new session.
      this.sessions.delete(session.id);
      await this.store.remove(session.id, shell.trashItem).finally(() => this.scan());
    });
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.turns;
    await Promise.all(this.all().map((session) => session.close()));
  }

  async add(made: Promise<LibraryEntry>): Promise<Session> {
    const entry = await made;
    return this.inTurn(async () => this.take(entry));
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turns.then(work);
    this.turns = result.catch(() => undefined);
    return result;
  }

  private async scan(): Promise<void> {
    const entries = await this.store.list();
    for (const entry of entries) this.take(entry);
    for (const session of this.all()) {
      if (!session.isOff || entries.some(({ id }) => id === session.id)) continue;
      this.sessions.delete(session.id);
      void session.close();
    }
    this.announce();
  }

  private take(entry: LibraryEntry): Session {
    const session = this.sessions.get(entry.id) ?? new Session(entry);
    if (!this.sessions.has(entry.id)) {
      this.sessions.set(entry.id, session);
      this.attach(session);
      session.on('changed', () => this.announce());
      this.announce();
    }
    session.update(entry);
    return session;
  }

  private announce(): void {
    const summaries = this.summaries();
    const text = JSON.stringify(summaries);
    if (text !== this.announced) this.emit('changed', summaries);
    this.announced = text;
  }
}
