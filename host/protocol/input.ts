export interface KeyInput {
  /** A Linux `KEY_*` code, which names a physical position. */
  readonly code: number;
  readonly down: boolean;
}

export interface PointerInput {
  /** From 0 at the screen's left or top edge to 1 at the other; or, if `relative`, a mouse's counts across and down. */
  readonly x: number;
  readonly y: number;
  readonly relative?: boolean;
  /** As `MouseEvent.buttons`: 1 left, 2 right, 4 middle. */
  readonly buttons: number;
  /** Notches away from the user. */
  readonly wheel?: number;
}

export interface InputRequests {
  /** Any number of them: they reach the guest in order, as fast as it takes them. */
  keys(keys: readonly KeyInput[]): void;
  pointer(pointer: PointerInput): void;
  /** Lets go of every held key and button. */
  releaseInput(): void;
  /** Whether the guest has lit the keyboard's Caps Lock lamp. */
  capsLock(): boolean;
}
