/** The entry point of the thread that compiles for a machine's worker. It answers orders in turn. */
import { type MessagePort, workerData } from 'node:worker_threads';
import { makeModule } from '../../core/jit/make-module';
import type { Order } from '../../core/jit/order';
import { buildEagerly } from '../../core/wasm/build-module';

const port = workerData as MessagePort;
port.on('message', (order: Order) => port.postMessage(makeModule(order, buildEagerly)));
