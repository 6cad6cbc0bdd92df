import { agentMessage } from '../guest/agent-protocol';
import type { RunningMachine } from '../running-machine';

/** Every agent reads a message of a type that it does not know, and does nothing. */
const NO_SUCH_MESSAGE = 0;

/** Only the guest knows whether it has an agent: it may have come in a snapshot, or with the user's own kernel. */
export function lookForAgent(machine: RunningMachine): void {
  void machine.tellAgent(agentMessage(NO_SUCH_MESSAGE));
}

/** Whether the guest has read anything that was sent to its agent. */
export function hasFoundAgent(machine: RunningMachine): boolean {
  return machine.agent.counts.toGuest > 0;
}
