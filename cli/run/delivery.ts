import { HURRIED, NO_PATIENCE, PATIENT } from '../../host/delivery';
import { isFromOutside, type Run, type RunEnd, type RunFeature } from './feature';
import { keepsState, type SavingOptions } from './saving';

/** The runs whose exit status already says that they were cut short, and whose output no snapshot will continue. */
const cutShort = new WeakSet<Run<SavingOptions>>();

/** The guest's last output is delivered, or its loss is told. It must come before the features that attach readers. */
export const deliveryFeature: RunFeature<SavingOptions> = {
  beforeStart(run) {
    run.hurry.addEventListener('abort', () => run.machine.send('abandonUploads'));
    const uploads: string[] = [];
    run.machine.on('uploadLost', (loss) => uploads.push(loss));
    // After the bridges have closed, since a device may lose output even then.
    run.defer(() => {
      const losses = [...run.machine.serial.takeLosses(), ...uploads].join('; ');
      if (losses === '') return;
      if (!cutShort.has(run)) throw new Error(losses);
      run.notify(losses);
    });
  },
  atEnd(run, end) {
    const { machine, hurry } = run;
    const isSaved = keepsState(run);
    if (hasStatusOfItsOwn(end) && !isSaved) cutShort.add(run);
    // After the guest's own end, output still waits here only if the user would wait no longer.
    const isHurried = isFromOutside(end) ? !isSaved : machine.serial.isBehind;
    const patience = isHurried ? HURRIED : PATIENT;
    // After the saves, and before the readers are detached.
    run.defer(() => machine.serial.deliver(() => (hurry.aborted ? NO_PATIENCE : patience)));
  },
};

function hasStatusOfItsOwn(end: RunEnd): boolean {
  return end.reason === 'timeout' || (end.reason === 'interrupted' && end.signal !== undefined);
}
