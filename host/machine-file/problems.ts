import { MOST_PROBLEMS } from './limits';

export interface Problem {
  /** Counted from 1. None when the file cannot be read at all. */
  readonly line?: number;
  readonly message: string;
}

/** A machine file that cannot be used. The message is one line, about the first problem. */
export class MachineFileError extends Error {
  override readonly name = 'MachineFileError';

  constructor(
    readonly file: string,
    readonly problems: readonly Problem[],
  ) {
    const [{ line, message }, ...others] = problems;
    const count = problems.length < MOST_PROBLEMS ? others.length : 'many';
    const more = others.length > 0 ? ` (and ${count} more)` : '';
    super(`${file}${line === undefined ? '' : `, line ${line}`}: ${message}${more}`);
  }
}
