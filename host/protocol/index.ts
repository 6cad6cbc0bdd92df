/**
 * All that a machine's worker can be asked, and all that it tells. Each feature declares its own part in a file beside
 * this one: a request is a method of at most one parameter, and an event is a property that has its payload's type.
 */
import type { AgentEvents, AgentRequests } from './agent';
import type { ControlEvents, ControlRequests } from './control';
import type { DebugEvents, DebugRequests } from './debug';
import type { DisplayEvents, DisplayRequests } from './display';
import type { InputRequests } from './input';
import type { NetworkEvents, NetworkRequests } from './network';
import type { SerialEvents, SerialRequests } from './serial';
import type { SnapshotEvents, SnapshotRequests } from './snapshots';

export type * from './control';
export type * from './display';
export type * from './input';
export type * from './snapshots';

// prettier-ignore
export type Requests =
  & ControlRequests
  & DebugRequests
  & DisplayRequests
  & AgentRequests
  & SerialRequests
  & SnapshotRequests
  & NetworkRequests
  & InputRequests;

// prettier-ignore
export type Events =
  & ControlEvents
  & AgentEvents
  & DebugEvents
  & NetworkEvents
  & SerialEvents
  & SnapshotEvents
  & DisplayEvents;

export type RequestName = keyof Requests;
export type RequestArguments<Name extends RequestName> = Parameters<Requests[Name]>;
export type RequestResult<Name extends RequestName> = Awaited<ReturnType<Requests[Name]>>;
export type EventName = keyof Events;
