import { doorOfMachine } from '../../host/own-files';
import { failing } from '../../host/snapshots/errors';
import { claim } from '../../host/storage/door';
import type { Session } from '../machines/session';

/** Writes a file that the user asked for, unless it would harm a machine. A failure names the file and the cause. */
export function saveFile(session: Session, path: string, content: string | Uint8Array): Promise<void> {
  return failing(`save ${path}`, () => claim(path, doorOfMachine(session.file)).write(content));
}
