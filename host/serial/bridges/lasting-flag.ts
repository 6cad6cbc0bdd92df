const LASTING_MILLISECONDS = 500;

/** Follows a condition that flickers, such as a full buffer, but only where it still holds a while later. */
export class LastingFlag {
  value = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly condition: () => boolean,
    private readonly changed: () => void,
  ) {}

  /** Call it whenever the condition may have changed. */
  check(): void {
    if (this.timer || this.condition() === this.value) return;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      if (this.condition() === this.value) return;
      this.value = !this.value;
      this.changed();
    }, LASTING_MILLISECONDS).unref();
  }
}
