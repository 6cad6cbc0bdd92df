/** What the host can have a running built-in Linux do. */
export { hasFoundAgent, lookForAgent } from './agent-presence';
export { connectToGuest } from './connection';
export { shutDownGuest } from './shut-down';
export { syncGuest } from './sync';
export { isReachedByTelnet } from './telnet-session';
export { GuestTerminal, type TerminalStatus } from './terminal';
