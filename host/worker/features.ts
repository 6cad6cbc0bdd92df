import { compilerFeature } from './compiler';
import { debugFeature } from './debug';
import { displayFeature } from './display';
import type { FeatureMaker } from './feature';
import { inputFeature } from './input';
import { networkFeature } from './network';
import { nvramFeature } from './nvram';
import { shareFeature } from './share';
import { snapshotsFeature } from './snapshots';

/** Made in this order, and closed in the other. */
// prettier-ignore
export const FEATURES: readonly FeatureMaker[] = [
  compilerFeature,
  shareFeature,
  networkFeature,
  nvramFeature,
  displayFeature,
  inputFeature,
  snapshotsFeature,
  debugFeature,
];
