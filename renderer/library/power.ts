import type feature from '../../electron/features/power';
import { requestsOf } from '../shell/requests';

export const power = requestsOf<typeof feature>('power');
