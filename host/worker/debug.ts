import { DebugControl } from '../debug/debug-control';
import { GdbServer } from '../debug/gdb/server';
import { inspectorRequests } from '../debug/inspector-requests';
import { TraceFile } from '../debug/trace-file';
import { doorOf } from '../own-files';
import type { Feature, WorkerContext } from './feature';

/** The inspector's requests, the GDB stub and the trace. */
export async function debugFeature(context: WorkerContext): Promise<Feature> {
  const { gdbPort, trace: wanted } = context.config.debug ?? {};
  const trace = wanted && new TraceFile(wanted.kinds, wanted.file, doorOf(context.config), context.notify);
  const control = new DebugControl(context, trace);
  const gdb = gdbPort === undefined ? undefined : new GdbServer(control, context.notify);
  // All that can fail does so before a snapshot is loaded.
  await gdb?.listen(gdbPort ?? 0);
  return {
    requests: inspectorRequests(control),
    backends({ timing }) {
      if (wanted?.kinds.includes('bus') && !timing)
        throw new Error('cannot trace the bus: the machine was saved without --timing accurate');
      return {};
    },
    async ready() {
      gdb?.open();
      trace?.begin();
    },
    beforeSlice: () => control.beforeSlice(),
    afterSlice() {
      trace?.flush();
      const stop = control.afterSlice();
      if (stop === undefined) return;
      gdb?.stopped(stop);
      context.emit('stopped', stop);
    },
    close() {
      gdb?.close();
      trace?.close();
    },
  };
}
