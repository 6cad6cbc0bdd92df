import { bootFeature } from './boot';
import { debugFeature } from './debug';
import { deliveryFeature } from './delivery';
import type { RunFeature } from './feature';
import { hardwareFeature } from './hardware';
import { limitsFeature } from './limits';
import { networkFeature } from './network';
import { reportsFeature } from './reports';
import { savingFeature } from './saving';
import { screenshotFeature } from './screenshot';
import { serialFeature } from './serial';
import { shareFeature } from './share';
import { snapshotsFeature } from './snapshots';
import { syncingFeature } from './syncing';

/** In the order of the help, and of each step. */
// prettier-ignore
export const RUN_FEATURES: readonly RunFeature[] = [
  hardwareFeature,
  bootFeature,
  deliveryFeature,
  serialFeature,
  shareFeature,
  networkFeature,
  limitsFeature,
  snapshotsFeature,
  syncingFeature,
  savingFeature,
  screenshotFeature,
  debugFeature,
  reportsFeature,
];
