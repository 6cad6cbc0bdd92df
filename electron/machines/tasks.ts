export interface Task {
  readonly label: string;
  /** From 0 to 1, if it is known. */
  readonly fraction?: number;
}

export type Progress = (fraction: number, label?: string) => void;

/** A machine's slow work, which the window shows. */
export class Tasks {
  private readonly shown = new Set<{ label: string; fraction?: number }>();
  private readonly unfinished = new Set<Promise<unknown>>();

  constructor(private readonly changed: () => void) {}

  list(): Task[] {
    return [...this.shown].map((task) => ({ ...task }));
  }

  /** For work that may be cut off at any moment. */
  async show<Result>(label: string, work: (progress: Progress) => Promise<Result>): Promise<Result> {
    const task: { label: string; fraction?: number } = { label };
    this.shown.add(task);
    this.changed();
    try {
      return await work((fraction, newLabel = task.label) => {
        Object.assign(task, { fraction, label: newLabel });
        this.changed();
      });
    } finally {
      this.shown.delete(task);
      this.changed();
    }
  }

  /** For work that `settled` waits for. */
  async run<Result>(label: string, work: (progress: Progress) => Promise<Result>): Promise<Result> {
    const result = this.show(label, work);
    this.unfinished.add(result);
    return result.finally(() => this.unfinished.delete(result));
  }

  async settled(): Promise<void> {
    while (this.unfinished.size > 0) await Promise.allSettled(this.unfinished);
  }
}
