import { isDeepStrictEqual } from 'node:util';
import { type BridgeSpec, MOST_BRIDGES } from '../../machine-file/bridge-schema';
import type { SerialPorts } from '../serial-ports';
import { Bridge } from './bridge';
import type { BridgeHome } from './link';

/** The open bridges of one machine. Changes are made one at a time, in the order asked. */
export class BridgeSet {
  private bridges: Bridge[] = [];
  private changes: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly ports: SerialPorts,
    private readonly home: BridgeHome,
    private readonly changed: (bridge: Bridge) => void = () => undefined,
  ) {}

  get all(): readonly Bridge[] {
    return this.bridges;
  }

  find(spec: BridgeSpec): Bridge | undefined {
    return this.bridges.find((bridge) => isSameBridge(bridge.spec, spec));
  }

  /** Rejects with the cause if it cannot be opened now, unless it is to `keepTrying`. */
  add(spec: BridgeSpec, { keepTrying = false } = {}): Promise<Bridge> {
    return this.inTurn(() => this.open(spec, keepTrying));
  }

  /** Closes the bridges that are not among these, and keeps trying to open those that are new. */
  match(specs: readonly BridgeSpec[]): Promise<void> {
    return this.inTurn(async () => {
      const unwanted = this.bridges.filter((bridge) => !specs.some((spec) => isSameBridge(bridge.spec, spec)));
      this.bridges = this.bridges.filter((bridge) => !unwanted.includes(bridge));
      await Promise.all(unwanted.map((bridge) => bridge.close()));
      const isFirstOfItsKind = (spec: BridgeSpec, index: number): boolean =>
        specs.findIndex((other) => isSameBridge(other, spec)) === index;
      const fresh = specs.filter(isFirstOfItsKind).filter((spec) => !this.find(spec));
      await Promise.all(fresh.map((spec) => this.open(spec, true)));
    });
  }

  close(): Promise<void> {
    return this.match([]);
  }

  private async open(spec: BridgeSpec, keepTrying: boolean): Promise<Bridge> {
    if (this.bridges.length >= MOST_BRIDGES) throw new Error(`A machine can have at most ${MOST_BRIDGES} bridges.`);
    const bridge: Bridge = new Bridge(spec, this.ports.hub(spec.guestPort ?? 0), this.home, () => this.changed(bridge));
    await (keepTrying ? bridge.keepOpen() : bridge.open());
    this.bridges.push(bridge);
    return bridge;
  }

  private inTurn<Result>(change: () => Promise<Result>): Promise<Result> {
    const result = this.changes.then(change);
    this.changes = result.catch(() => undefined);
    return result;
  }
}

/** A key that is left out, `undefined`, `false` or 0 says the same. */
export function isSameBridge(first: BridgeSpec, second: BridgeSpec): boolean {
  const stated = (spec: BridgeSpec): object => Object.fromEntries(Object.entries(spec).filter(([, value]) => value));
  return isDeepStrictEqual(stated(first), stated(second));
}
