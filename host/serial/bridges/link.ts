import type { Door } from '../../storage/door';
import type { SerialConsumer, SerialTap } from '../hub';

/** What a bridge holds open on the host. */
export interface Link {
  /** Where it is found, such as `127.0.0.1:4444`. */
  readonly address: string;
  readonly warning?: string;
  /** Never rejects. */
  close(): Promise<void>;
}

/** The machine that a bridge belongs to. */
export interface BridgeHome {
  /** Relative paths start here. */
  readonly folder: string;
  /** Names the links to pseudo-terminals that are given none. */
  readonly name: string;
  /** What a log must pass. */
  door(): Door;
  /** Resolves once the machine has started. Until then, or its first output, an old log is left whole. */
  readonly started?: Promise<unknown>;
}

/** A link's side of its bridge. */
export interface LinkOwner extends BridgeHome {
  /** The bridge has been open before. */
  readonly isReopening: boolean;
  /** Joins the guest's port. The consumer's `write` gives a promise for all bytes that it passes on. */
  attach(consumer: SerialConsumer): SerialTap;
  /** How many bytes the guest has read from its port. */
  inputTaken(): number;
  /** Output that the link had taken will never reach its far end. */
  noteLoss(): void;
  /** How many are at the far end. */
  setPeers(count: number): void;
  /** Something that the user should know, though the link goes on. */
  warn(message: string): void;
  /** The link is of no more use. The bridge closes it, and opens another when it can. */
  lose(problem: string): void;
}
