/** The entry point of the `trente` command. It is small, so that a machine's worker can load while the rest does. */
import { giveWayToMachines } from '../host/helper-threads';
import { startWorkerEarly } from '../host/workers';
import { EXIT_STATUS } from './exit-status';

/** The built command needs less than the tools that build it. Electron's own Node may be older. */
const OLDEST_NODE = 20;
const RUNS_A_MACHINE = ['run', 'exec'];

if (Number.parseInt(process.versions.node) < OLDEST_NODE && !process.versions.electron) {
  console.error(`trente: Node ${OLDEST_NODE} or later is needed, and this is Node ${process.versions.node}.`);
  process.exit(EXIT_STATUS.failure);
}
if (RUNS_A_MACHINE.includes(process.argv[2])) {
  giveWayToMachines();
  startWorkerEarly();
}
void import('./main');
