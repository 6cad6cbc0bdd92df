import type { Patience } from '../delivery';
import { SerialHub } from './hub';
import type { FromGuest, ToGuest } from './messages';

/** The main thread's ends of a machine's serial ports. They outlive its workers, and so do their consumers. */
export class SerialPorts {
  private readonly hubs = new Map<number, SerialHub>();
  private readonly releases = new Set<() => void>();
  private held: FromGuest[] | undefined;
  private post: ((message: ToGuest) => void) | undefined;

  get isBehind(): boolean {
    return [...this.hubs.values()].some((hub) => hub.isBehind);
  }

  hub(port: number): SerialHub {
    const known = this.hubs.get(port);
    if (known) return known;
    const hub = new SerialHub();
    this.hubs.set(port, hub);
    hub.setGuestRunsFree(this.releases.size > 0);
    if (this.post) this.connectHub(hub, port);
    return hub;
  }

  /** Joins the ports to a new worker's `WorkerWires`. */
  connect(post: (message: ToGuest) => void): void {
    this.post = post;
    for (const [port, hub] of this.hubs) this.connectHub(hub, port);
  }

  /** Keeps what the guest says until `ready` settles, so that bridges that are still opening miss none of it. */
  holdUntil(ready: Promise<unknown>): void {
    const held = (this.held ??= []);
    const release = (): void => void (this.held === held && this.release());
    ready.then(release, release);
  }

  disconnect(): void {
    this.release();
    this.post = undefined;
    for (const hub of this.hubs.values()) hub.disconnect();
  }

  handle(message: FromGuest): void {
    if (this.held) this.held.push(message);
    else this.hub(message.port).handle(message);
  }

  /** No reader holds the guest back until the result is called. Its output waits for them meanwhile. */
  letGuestRun(): () => void {
    const tell = (): void => this.hubs.forEach((hub) => hub.setGuestRunsFree(this.releases.size > 0));
    const release = (): void => {
      this.releases.delete(release);
      tell();
    };
    this.releases.add(release);
    tell();
    return release;
  }

  async drained(): Promise<void> {
    await Promise.all([...this.hubs.values()].map((hub) => hub.drained()));
  }

  /** Call it once the guest has stopped, and before its bridges close. The patience is asked for again and again. */
  async deliver(patience: () => Patience): Promise<void> {
    await Promise.all([...this.hubs.values()].map((hub) => hub.deliver(patience)));
  }

  /** A sentence for each reader that has lost output since this was last asked. */
  takeLosses(): string[] {
    return [...this.hubs.values()].flatMap(({ losses }) => {
      const taken = [...losses];
      losses.clear();
      return taken;
    });
  }

  /** Each port's latest output, by port number. */
  saveHistory(): Uint8Array[] {
    const length = Math.max(-1, ...this.hubs.keys()) + 1;
    return Array.from({ length }, (_, port) => this.hubs.get(port)?.history() ?? new Uint8Array(0));
  }

  restoreHistory(histories: readonly Uint8Array[]): void {
    for (const [port, history] of histories.entries()) if (history.length > 0) this.hub(port);
    for (const [port, hub] of this.hubs) hub.restoreHistory(histories.at(port) ?? new Uint8Array(0));
  }

  private release(): void {
    const { held = [] } = this;
    this.held = undefined;
    for (const message of held) this.handle(message);
  }

  private connectHub(hub: SerialHub, port: number): void {
    hub.connect((event) => this.post?.({ ...event, port }));
  }
}
