import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { Worker } from 'node:worker_threads';
import { workerFile } from '../../../host/paths';
import { toFailure } from '../../../host/protocol/messages';
import { Session } from '../../../host/worker/session';

/** A machine that is started within this gets a real thread, which can be killed. */
export const withThread = new AsyncLocalStorage<boolean>();

/** What a machine's worker does, in this thread, where it starts many times sooner. */
class ThreadlessWorker extends EventEmitter {
  private readonly session = new Session((name, payload) => this.post({ kind: 'event', name, payload }));

  postMessage(sent) {
    const { kind, id, config, name, argument } = structuredClone(sent);
    const perform = async () => {
      if (kind === 'start') return this.session.start(config);
      return kind === 'close' ? this.session.close() : this.session.request(name, argument);
    };
    setImmediate(() =>
      perform().then(
        (result) => id !== undefined && this.post({ kind: 'reply', id, result }),
        (error) => id !== undefined && this.post({ kind: 'failure', id, failure: toFailure(error) }),
      ),
    );
  }

  async terminate() {}

  private post(message) {
    const copy = structuredClone(message);
    setImmediate(() => this.emit('message', copy));
  }
}

/** In place of the one in `host/workers`. */
export function takeWorker() {
  return withThread.getStore() ? new Worker(workerFile()) : new ThreadlessWorker();
}
