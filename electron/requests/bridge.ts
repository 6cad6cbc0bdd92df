/** What the preload gives the page as `window.trente`. */

export const REQUEST_CHANNEL = 'trente:request';
export const EVENT_CHANNEL = 'trente:event';

export type Reply = { readonly ok: true; readonly result: unknown } | { readonly ok: false; readonly message: string };

/** What the main process tells the page, by name. A feature adds its own with `declare module`. */
export interface WindowEvents {
  notice: Notice;
}

export interface Notice {
  readonly kind: 'success' | 'info' | 'error';
  readonly message: string;
  readonly title?: string;
}

export interface Bridge {
  readonly platform: string;
  request(name: string, parameters: readonly unknown[]): Promise<Reply>;
  /** Gives its own undoing. */
  on<Name extends keyof WindowEvents>(name: Name, listener: (payload: WindowEvents[Name]) => void): () => void;
  /** Where a dropped file is. */
  pathOf(file: File): string;
}
