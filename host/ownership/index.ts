/**
 * Who has a machine, and in what state it is. The window and the command change that state only through a `MachineHold`.
 *
 *   off, suspended → running     A start that fails changes nothing.
 *   running → suspended          A new suspension takes the place of the one that the run resumed.
 *   running → off                The guest powered off, and the suspension that it resumed goes. If the plug was
 *                                pulled, that suspension stays as an ordinary snapshot.
 *   running → as it was          After a crash. A suspension whose disks have moved on since is not resumed again.
 */
export { MachineHold, type Parting, type Purpose } from './hold';
export { type RestingState, stateOf, whileOff, whileUnowned } from './states';
