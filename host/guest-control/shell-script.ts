import { randomBytes } from 'node:crypto';
import { AGENT_MESSAGE, agentMessage, runMessage } from '../guest/agent-protocol';
import type { RunningMachine } from '../running-machine';
import { isReachedByTelnet, openTelnet } from './telnet-session';

/** A guest that asks for a login instead is told nothing. */
const PROMPT = /[#$%>] /;
const KEPT_CHARACTERS = 256;
/** The header of the agent's message that a command has ended. Its status follows. */
const EXIT_HEADER = Buffer.from(agentMessage(AGENT_MESSAGE.exit, Uint8Array.of(0)).subarray(0, -1)).toString('latin1');

/** The latest of a stream of bytes, as text. */
export class RecentText {
  text = '';

  add(bytes: Uint8Array): void {
    this.text = this.text.slice(-KEPT_CHARACTERS) + Buffer.from(bytes).toString('latin1');
  }
}

/**
 * Has the built-in Linux run a line of its shell, and gives the status. It waits for a guest that is still booting.
 * The caller aborts the signal afterwards, which lets go of the guest; a promise that is still open then stays so.
 */
export function runScript(machine: RunningMachine, script: string, signal: AbortSignal): Promise<number> {
  // A guest that was saved in mid-command still has that answer to give, so ours is marked.
  const mark = randomBytes(8).toString('hex');
  const line = `${script}; echo ${mark}=$?.`;
  const statusIn = (text: string): string | undefined => new RegExp(String.raw`${mark}=(\d+)\.`).exec(text)?.[1];
  const run = machine.hardware && isReachedByTelnet(machine.hardware) ? runByTelnet : runByAgent;
  return run(machine, line, statusIn, signal).then(Number);
}

type StatusFinder = (text: string) => string | undefined;

/** Reads the agent's bytes as text, since after a load they may begin in the middle of a message. */
function runByAgent(
  { agent }: RunningMachine,
  line: string,
  statusIn: StatusFinder,
  signal: AbortSignal,
): Promise<string> {
  return new Promise((resolve) => {
    const request = runMessage('/', ['sh', '-c', line]);
    const recent = new RecentText();
    const tap = agent.attach({
      write(bytes) {
        recent.add(bytes);
        const status = statusIn(recent.text);
        if (status !== undefined) return resolve(status);
        if (!recent.text.includes(EXIT_HEADER)) return;
        // The agent runs one command at a time, and ignores a request that comes during another.
        recent.text = '';
        void tap.send(request);
      },
    });
    signal.addEventListener('abort', tap.detach);
    void tap.send(request);
  });
}

/** Tries again if the session ends first, as when the guest reboots. */
async function runByTelnet(
  machine: RunningMachine,
  line: string,
  statusIn: StatusFinder,
  signal: AbortSignal,
): Promise<string> {
  for (;;) {
    const recent = new RecentText();
    let [hasTyped, finish] = [false, (_status: string): void => undefined];
    const finished = new Promise<string>((resolve) => (finish = resolve));
    const opening = openTelnet(machine, take, { signal });
    function take(bytes: Uint8Array): void {
      recent.add(bytes);
      const status = statusIn(recent.text);
      if (status !== undefined) finish(status);
      if (hasTyped || !PROMPT.test(recent.text)) return;
      hasTyped = true;
      void opening.then((session) => session.type(Buffer.from(`${line}\n`)));
    }
    const status = await Promise.race([finished, (await opening).closed]);
    if (status !== undefined) return status;
  }
}
