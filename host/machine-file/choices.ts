import { BOARD_DESCRIPTIONS } from '../../core/boards';
import { DEFAULTS, jsonSchema } from './schema';

/** All that an editor of machine files can offer, as plain data. */
export interface MachineChoices {
  readonly schema: object;
  readonly defaults: typeof DEFAULTS;
  readonly boards: typeof BOARD_DESCRIPTIONS;
}

export function machineChoices(): MachineChoices {
  return { schema: jsonSchema(), defaults: DEFAULTS, boards: BOARD_DESCRIPTIONS };
}
