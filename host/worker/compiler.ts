import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Delivery, ModuleMaker } from '../../core/jit/order';
import { compilerFile } from '../paths';
import type { Feature, WorkerContext } from './feature';

/** The thread keeps nothing from one module to the next. */
const YOUNG_HEAP_MEBIBYTES = 6;

/** Compiles on a thread of its own, while the guest runs on. What that thread throws ends the worker, as a crash. */
export function compilerFeature({ config }: WorkerContext): Feature {
  if (config.engine !== 'jit') return {};
  const { port1: port, port2: workerData } = new MessageChannel();
  const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_HEAP_MEBIBYTES };
  const thread = new Worker(compilerFile(), { workerData, transferList: [workerData], resourceLimits });
  /** Oldest first. A machine that has been replaced never asks for its last one. */
  const awaited: { delivery?: Delivery }[] = [];

  const makeModule: ModuleMaker = (order) => {
    const slot: { delivery?: Delivery } = {};
    awaited.push(slot);
    port.postMessage(order);
    return () => {
      const received = receiveMessageOnPort(port);
      if (received) awaited.splice(0, 1)[0].delivery = received.message as Delivery;
      return slot.delivery;
    };
  };
  return { backends: () => ({ makeModule }), close: async () => void (await thread.terminate()) };
}
