import type { Worker } from 'node:worker_threads';
import type { Hardware } from '../core/machine-types';
import { codeOf } from './errors';
import type { MachineConfig } from './machine-config';
import type {
  Ending,
  EventName,
  Events,
  MachineStatus,
  RequestArguments,
  RequestName,
  RequestResult,
} from './protocol';
import { type FromWorker, toError, type ToWorker } from './protocol/messages';
import type { SerialHub, SerialTap } from './serial/hub';
import { SerialPorts } from './serial/serial-ports';
import { takeWorker } from './workers';

export interface RunningMachineOptions {
  /** Ports that outlive this worker, with their scrollback and bridges. New ones by default. */
  readonly serial?: SerialPorts;
}

interface PendingReply {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

const NOT_STARTED: MachineStatus = {
  phase: 'starting',
  mips: 0,
  instructions: 0,
  activity: { diskBytes: 0, serialBytes: 0, networkBytes: 0 },
};

/**
 * The main thread's handle on one machine in a worker of its own. The worker begins to load as the handle is made:
 * subscribe, then `start`, and always `close`.
 */
export class RunningMachine {
  /** The latest status. */
  status = NOT_STARTED;
  /** What runs at present. There is none until it has started. */
  hardware?: Hardware;
  /** The first ending. It never rejects. */
  readonly ended: Promise<Ending>;
  readonly serial: SerialPorts;
  /** The port on which the built-in Linux's agent listens. */
  readonly agent: SerialHub;

  private readonly agentPorts = new SerialPorts();
  private readonly worker: Worker;
  private readonly lifetime = new AbortController();
  private readonly listeners = new Map<EventName, Set<(payload: never) => void>>();
  private readonly pending = new Map<number, PendingReply>();
  private agentTap?: SerialTap;
  private nextId = 0;
  private connected = false;
  private closing?: Promise<void>;
  /** Set once the worker can answer no more. */
  private gone?: Error;

  constructor({ serial = new SerialPorts() }: RunningMachineOptions = {}) {
    this.worker = takeWorker();
    this.worker.on('message', (message: FromWorker) => this.receive(message));
    this.worker.on('error', (error: Error) => this.crash(error));
    this.worker.on('exit', (status) => this.crash(new Error(`its worker ended with status ${status}`)));
    this.on('status', (status) => (this.status = status));
    this.on('hardware', (hardware) => (this.hardware = hardware));
    this.ended = new Promise((resolve) => this.on('ended', resolve));
    this.serial = serial;
    this.agent = this.agentPorts.hub(0);
    this.on('serialFromGuest', (message) => serial.handle(message));
    this.on('historyWanted', () => this.send('giveHistory', serial.saveHistory()));
    this.on('historyRestored', (histories) => serial.restoreHistory(histories));
    this.on('agentFromGuest', (message) => this.agentPorts.handle(message));
  }

  /** Aborted once the worker can answer no more. */
  get signal(): AbortSignal {
    return this.lifetime.signal;
  }

  /** Opens the machine's files and turns it on. A handle starts once. */
  async start(config: MachineConfig): Promise<void> {
    if (this.gone) throw this.gone;
    this.serial.connect((message) => this.send('serialToGuest', message));
    this.agentPorts.connect((message) => this.send('agentToGuest', message));
    this.connected = true;
    await this.ask((id) => ({ kind: 'start', id, config }));
  }

  /** Requests are taken in order, between two slices of the guest's run. A failure has the worker's own message. */
  request<Name extends RequestName>(name: Name, ...[argument]: RequestArguments<Name>): Promise<RequestResult<Name>> {
    return this.ask((id) => ({ kind: 'request', id, name, argument })) as Promise<RequestResult<Name>>;
  }

  /** A request with no reply, for what is frequent and cannot fail. Once the worker is gone it does nothing. */
  send<Name extends RequestName>(name: Name, ...[argument]: RequestArguments<Name>): void {
    if (!this.gone) this.worker.postMessage({ kind: 'request', name, argument } satisfies ToWorker);
  }

  /** Sends the built-in Linux's agent a message that has no answer. It waits for an agent that has yet to start. */
  async tellAgent(message: Uint8Array): Promise<void> {
    await (this.agentTap ??= this.agent.attach({ write: () => undefined })).send(message);
  }

  /** Gives its own undoing. */
  on<Name extends EventName>(name: Name, listener: (payload: Events[Name]) => void): () => void {
    const listeners = this.listeners.get(name) ?? new Set();
    this.listeners.set(name, listeners.add(listener));
    return () => listeners.delete(listener);
  }

  /** The power switch, for a guest that has shut down on a board that it cannot turn off. It ends as `powered-off`. */
  async switchOff(): Promise<void> {
    await this.request('pause');
    this.emit('status', { ...this.status, phase: 'off', mips: 0 });
    this.emit('ended', { reason: 'powered-off' });
  }

  /** Pulls the plug: waits for work in progress, such as a save, closes the machine's files and ends the worker. */
  close(): Promise<void> {
    return (this.closing ??= this.closeWorker());
  }

  /** Ends the worker at once, as a crash would. */
  async kill(): Promise<void> {
    this.crash(new Error('its worker was killed'));
    await this.worker.terminate();
  }

  private async closeWorker(): Promise<void> {
    try {
      if (!this.gone) await this.ask((id) => ({ kind: 'close', id }));
    } finally {
      this.abandonRequests(new Error('The machine is off'));
      await this.worker.terminate();
    }
  }

  private ask(message: (id: number) => ToWorker): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.gone) throw this.gone;
      const id = this.nextId++;
      this.worker.postMessage(message(id));
      this.pending.set(id, { resolve, reject });
    });
  }

  private receive(message: FromWorker): void {
    if (this.gone) return;
    if (message.kind === 'event') return this.emit(message.name, message.payload as never);
    const reply = this.pending.get(message.id);
    this.pending.delete(message.id);
    if (message.kind === 'reply') reply?.resolve(message.result);
    else reply?.reject(toError(message.failure));
  }

  private emit<Name extends EventName>(name: Name, payload: Events[Name]): void {
    for (const listener of [...(this.listeners.get(name) ?? [])]) listener(payload as never);
  }

  private crash(error: Error): void {
    if (this.gone) return;
    const cause = codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? 'its worker ran out of memory' : error.message;
    const message = `The emulator crashed: ${cause}`;
    this.abandonRequests(new Error(message));
    this.emit('status', { ...this.status, phase: 'off', mips: 0 });
    this.emit('ended', { reason: 'crashed', message, stack: error.stack });
  }

  private abandonRequests(reason: Error): void {
    if (this.gone) return;
    this.gone = reason;
    if (this.connected) this.serial.disconnect();
    this.agentPorts.disconnect();
    for (const reply of this.pending.values()) reply.reject(reason);
    this.pending.clear();
    this.lifetime.abort(reason);
  }
}
