import { TRACE_KINDS, type TraceKind } from '../../core/debug/types';

export { TRACE_KINDS, type TraceKind };

export interface DebugSettings {
  /** On loopback. 0 picks a free one. */
  readonly gdbPort?: number;
  readonly trace?: { readonly kinds: readonly TraceKind[]; readonly file: string };
}
