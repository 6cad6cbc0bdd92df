import { reasonOf, UsageError } from '../../host/errors';
import { doorOf, withOutputs } from '../../host/own-files';
import { encodePng } from '../../host/png';
import { type Claim, claim } from '../../host/storage/door';
import { absolutePath, parsedBy } from '../arguments';
import type { Run, RunFeature } from './feature';

interface Options {
  readonly screenshot?: string;
}

const claims = new WeakMap<Run<Options>, Claim>();

export const screenshotFeature: RunFeature<Options> = {
  addOptions(command) {
    command.option('--screenshot <file.png>', 'save the display as the run ends', parsedBy(absolutePath));
  },

  config: (config, { screenshot }) => withOutputs(config, screenshot),

  /** A mistake should show now, and not after a long run. */
  async beforeStart(run) {
    const { screenshot } = run.options;
    if (screenshot === undefined) return;
    if (!run.config.hardware.display) throw new UsageError('--screenshot needs a machine that has a display');
    await writing(screenshot, async () => void claims.set(run, claim(screenshot, doorOf(run.config))));
  },

  async atEnd(run) {
    const place = claims.get(run);
    if (place) await writing(place.path, async () => place.write(encodePng(await run.machine.request('screenshot'))));
  },
};

function writing(file: string, work: () => Promise<void>): Promise<void> {
  return work().catch((error: unknown) => {
    throw new Error(`cannot write the screenshot ${file}: ${reasonOf(error)}`, { cause: error });
  });
}
