import { Worker } from 'node:worker_threads';
import { lackOfAddressSpace } from './address-space';
import { workerFile } from './paths';

/** V8's own 48 MiB would all come to be used, and makes each collection of it longer. */
const YOUNG_HEAP_MEBIBYTES = 12;

let early: Worker | undefined;

/** For a program that is about to run a machine. If it does not, the worker does not keep it alive. */
export function startWorkerEarly(): void {
  if (lackOfAddressSpace()) return;
  const worker = (early = newWorker());
  worker.unref();
  // The next one will fail in the same way, and be heard.
  worker.once('error', () => (early = undefined));
}

export function takeWorker(): Worker {
  const worker = early ?? newWorker();
  early = undefined;
  worker.ref();
  return worker;
}

function newWorker(): Worker {
  const lack = lackOfAddressSpace();
  if (lack) throw new Error(lack);
  return new Worker(workerFile(), { resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MEBIBYTES } });
}
