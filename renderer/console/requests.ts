import type feature from '../../electron/features/console';
import type terminalFeature from '../../electron/features/terminal';
import { requestsOf } from '../shell/requests';

export const serialConsole = requestsOf<typeof feature>('console');
export const telnetTerminal = requestsOf<typeof terminalFeature>('terminal');
