import { reactive, shallowRef, watch } from 'vue';
import type { ViewPreferences } from '../../electron/window/preferences';
import type { Command } from './commands';
import { application, onEvent } from './requests';

/** The user's choices, kept between launches. `loadView` fills it before anything is drawn. */
export const view = reactive({} as ViewPreferences);
export const fullScreen = shallowRef(false);
export const versions = { trente: '', electron: '' };

export async function loadView(): Promise<void> {
  const described = await application.describe();
  Object.assign(view, described.view);
  Object.assign(versions, { trente: described.version, electron: described.electron });
  fullScreen.value = described.fullScreen;
  onEvent('fullScreen', (isOn) => (fullScreen.value = isOn));
  watch(view, () => application.setView(view));
}

/** A command for each value of a preference, named `preference.value`. */
export function choiceCommands<Name extends 'theme' | 'layout' | 'scaling' | 'keymap'>(
  name: Name,
  labels: Readonly<Record<ViewPreferences[Name], string>>,
  place: Pick<Command, 'menu' | 'group' | 'enabled'>,
): Command[] {
  return Object.entries<string>(labels).map(([value, label]) => ({
    id: `${name}.${value}`,
    label,
    ...place,
    exclusive: true,
    checked: () => view[name] === value,
    run: () => Object.assign(view, { [name]: value }),
  }));
}
