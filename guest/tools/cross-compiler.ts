import { runTool, type ToolOptions } from './run-tool';

export const CROSS_PREFIX = 'm68k-linux-gnu-';
export const CROSS_LIBRARIES = '/usr/m68k-linux-gnu/lib';

export interface Compilation extends ToolOptions {
  sources: string[];
  output: string;
  /** They follow the defaults, `-O2` and `-lm`, and so can override them. */
  flags?: string[];
}

/** Compiles a C or assembly program for the built-in Linux. */
export async function compileForGuest({ sources, output, flags = [], ...options }: Compilation): Promise<void> {
  await runTool(`${CROSS_PREFIX}gcc`, ['-O2', ...sources, '-o', output, '-lm', ...flags], options);
}
