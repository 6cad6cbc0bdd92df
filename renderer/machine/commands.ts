import type { MachineSummary } from '../../electron/machines/summary';
import { GuestTerminal } from '../console/guest-terminal';
import { power } from '../library/power';
import { useLibrary } from '../library/store';
import { isAway, isOff, isRunning } from '../library/words';
import { addCommands, type Command } from '../shell/commands';
import { confirm } from '../shell/notices';

/** The ways to stop a machine, gentlest first, in groups. */
export const POWER_COMMANDS = [
  ['power.shutDown', 'power.suspend'],
  ['power.restart', 'power.reset', 'power.off'],
];

const LOSS = 'What the guest has not written to its disks is lost.';

interface Switch extends Pick<Command, 'label' | 'group' | 'shortcut' | 'overlaps'> {
  enabled(machine: MachineSummary): boolean;
  run(machine: MachineSummary): Promise<void>;
}

function isAlive(machine: MachineSummary): boolean {
  return isRunning(machine) || machine.phase === 'paused';
}

/** The request goes to the built-in Linux's agent, or on a board with no port for that, over the network. */
function canShutDown({ settings, hardware, board, hasAgent, terminal }: MachineSummary): boolean {
  if (hasAgent || terminal?.hasConnected) return true;
  return settings?.builtInLinux !== undefined && (board?.agent === true || hardware?.mac !== undefined);
}

function start({ id, phase }: MachineSummary): Promise<void> {
  if (phase === 'paused') return power.resume(id);
  return power.start(id);
}

async function startAfresh({ id, name }: MachineSummary): Promise<void> {
  const message = `It boots again instead of going on from where it was suspended. ${LOSS}`;
  if (await confirm(`Start “${name}” afresh?`, message, 'Start Afresh')) await power.startAfresh(id);
}

async function reset(machine: MachineSummary): Promise<void> {
  const message = machine.pending?.length ? `${LOSS} It keeps its old settings: Restart applies the new ones.` : LOSS;
  if (isAlive(machine) && !(await confirm(`Reset “${machine.name}”?`, message, 'Reset'))) return;
  GuestTerminal.of(machine.id).leaveModes();
  await power.reset(machine.id);
}

async function restart(machine: MachineSummary): Promise<void> {
  if (!canShutDown(machine) || machine.phase === 'halted') return restartNow(machine);
  const message = 'The guest shuts down, which ends its programs. It then boots with the settings as they now are.';
  if (await confirm(`Restart “${machine.name}”?`, message, 'Restart')) await power.restart(machine.id);
}

async function restartNow({ id, name }: MachineSummary): Promise<void> {
  const message = `This is like pulling the plug. ${LOSS} It then boots with the settings as they now are.`;
  if (await confirm(`Power off and restart “${name}”?`, message, 'Restart')) await power.restartNow(id);
}

function canRestart(machine: MachineSummary): boolean {
  return machine.settings !== undefined && (isAlive(machine) || ['halted', 'suspended'].includes(machine.phase));
}

async function powerOff(machine: MachineSummary): Promise<void> {
  const message = `This is like pulling the plug. ${LOSS}`;
  if (isAlive(machine) && !(await confirm(`Power off “${machine.name}”?`, message, 'Power Off'))) return;
  await power.powerOff(machine.id);
}

const SWITCHES: Readonly<Record<string, Switch>> = {
  start: {
    label: 'Start or Resume',
    shortcut: 'Mod+R',
    // A start that was given up may still be building the built-in Linux.
    overlaps: true,
    enabled: (machine) =>
      machine.phase === 'paused' ? !machine.waitingForRoom : isOff(machine) && machine.settings !== undefined,
    run: start,
  },
  startAfresh: { label: 'Start Afresh…', enabled: ({ phase }) => phase === 'suspended', run: startAfresh },
  pause: { label: 'Pause', shortcut: 'Mod+P', enabled: isRunning, run: ({ id }) => power.pause(id) },
  shutDown: {
    label: 'Shut Down',
    group: 10,
    enabled: (machine) => isAlive(machine) && canShutDown(machine),
    run: ({ id }) => power.shutDown(id),
  },
  suspend: { label: 'Suspend', group: 10, enabled: isAlive, run: ({ id }) => power.suspend(id) },
  restart: { label: 'Restart…', group: 20, enabled: canRestart, run: restart },
  reset: {
    label: 'Reset…',
    group: 20,
    enabled: (machine) => isAlive(machine) || machine.phase === 'halted',
    run: reset,
  },
  off: { label: 'Power Off…', group: 20, enabled: (machine) => !isAway(machine), run: powerOff },
};

export function addPowerCommands(): void {
  const { withSelected } = useLibrary();
  addCommands([
    { id: 'power.restartNow', label: 'Power Off and Restart…', run: withSelected(restartNow) },
    {
      id: 'power.periodSpeed',
      menu: 'machine',
      label: 'Period Speed',
      group: 5,
      enabled: withSelected(isAlive),
      checked: withSelected(({ speed }) => speed !== undefined),
      run: withSelected(({ id, speed }) => power.holdToPeriodSpeed(id, speed === undefined)),
    },
  ]);
  addCommands(
    Object.entries(SWITCHES).map(([name, { enabled, run, ...rest }]) => ({
      id: `power.${name}`,
      menu: 'machine',
      ...rest,
      enabled: withSelected(enabled),
      run: withSelected(run),
    })),
  );
}
