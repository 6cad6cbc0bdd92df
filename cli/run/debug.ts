import { resolve } from 'node:path';
import { TRACE_KINDS, type TraceKind } from '../../host/debug/settings';
import { UsageError } from '../../host/errors';
import { withOutputs } from '../../host/own-files';
import { parsedBy } from '../arguments';
import type { RunFeature } from './feature';

interface Options {
  readonly gdb?: number;
  readonly halted?: boolean;
  readonly trace?: TraceKind[];
  readonly traceFile?: string;
}

const TRACE_FILE = 'trente.trace';
const HIGHEST_PORT = 0xffff;

export const debugFeature: RunFeature<Options> = {
  addOptions(command) {
    command
      .option('--gdb <port>', 'let GDB attach on this loopback port; 0 picks a free one', parsedBy(parsePort))
      .option('-S, --halted', 'wait for GDB before the first instruction')
      .option('--trace <kinds>', `write a trace of some of ${TRACE_KINDS.join(',')}`, parsedBy(parseKinds))
      .option('--trace-file <file>', `where the trace goes (default: ${TRACE_FILE})`);
  },
  config(config, { gdb, halted, trace, traceFile }) {
    if (halted && gdb === undefined) throw new UsageError('--halted needs --gdb, or nothing could start the machine');
    if (traceFile !== undefined && !trace) throw new UsageError('--trace-file needs --trace, to say what is traced');
    const bringsHardware = config.snapshot !== undefined && config.snapshot.kind !== 'resume';
    if (trace?.includes('bus') && !config.hardware.timing && !bringsHardware)
      throw new UsageError('--trace bus needs --timing accurate, since only that runs bus cycles');
    const debug = { gdbPort: gdb, trace: trace && { kinds: trace, file: resolve(traceFile ?? TRACE_FILE) } };
    return withOutputs({ ...config, debug, paused: halted ?? config.paused }, debug.trace?.file);
  },
};

/** QEMU's `tcp::1234` too. */
function parsePort(text: string): number {
  const port = Number(/^(?:tcp:(?:localhost|127\.0\.0\.1)?:)?(\d+)$/.exec(text)?.[1]);
  if (port <= HIGHEST_PORT) return port;
  throw new Error(`Give a port from 0 to ${HIGHEST_PORT}.`);
}

function parseKinds(text: string): TraceKind[] {
  return text.split(',').map((name) => {
    const kind = TRACE_KINDS.find((known) => known === name.trim());
    if (kind === undefined) throw new Error(`Choose from ${TRACE_KINDS.join(', ')}.`);
    return kind;
  });
}
