import { ElMessageBox, ElNotification } from 'element-plus';
import type { Notice } from '../../electron/requests/bridge';
import { asSentence } from './format';

const BRIEF_MILLISECONDS = 4000;
const UNTIL_CLOSED = 0;
const ABOVE_STATUS_BAR = 24;

const shown = new Set<string>();

/** An error stays until it is closed. The text is never read as markup. */
export function notify({ kind, title, message }: Notice): void {
  if (shown.has(message)) return;
  shown.add(message);
  ElNotification({
    type: kind,
    title,
    message: asSentence(message),
    position: 'bottom-right',
    offset: ABOVE_STATUS_BAR,
    duration: kind === 'error' ? UNTIL_CLOSED : BRIEF_MILLISECONDS,
    onClose: () => shown.delete(message),
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function notifyOfError(error: unknown): void {
  notify({ kind: 'error', message: messageOf(error) });
}

/** Asks before something that cannot be undone. `action` labels the button that goes ahead. */
export function confirm(title: string, message: string, action: string): Promise<boolean> {
  return ElMessageBox.confirm(message, title, {
    confirmButtonText: action,
    confirmButtonType: 'danger',
    cancelButtonText: 'Cancel',
  }).then(
    () => true,
    () => false,
  );
}
