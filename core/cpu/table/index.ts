import { arithmetic } from './arithmetic';
import { bits } from './bits';
import { dataMovement } from './data-movement';
import { otherModels } from './other-models';
import { programControl } from './program-control';
import type { Row } from './row';
import { systemControl } from './system-control';

export const INTEGER_ROWS: readonly Row[] = [
  ...dataMovement,
  ...arithmetic,
  ...bits,
  ...programControl,
  ...systemControl,
  ...otherModels,
];
