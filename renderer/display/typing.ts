import type { ViewPreferences } from '../../electron/window/preferences';
import type { KeyInput } from '../../host/protocol';
import { KEY_CODES } from './key-codes';

export type Keymap = ViewPreferences['keymap'];

/** The guest's terminal takes a line of this many characters, and no more. */
export const LONGEST_PASTE = 4095;

/** The keys that differ between layouts, row by row. */
const POSITIONS = [
  'Backquote Digit1 Digit2 Digit3 Digit4 Digit5 Digit6 Digit7 Digit8 Digit9 Digit0 Minus Equal',
  'KeyQ KeyW KeyE KeyR KeyT KeyY KeyU KeyI KeyO KeyP BracketLeft BracketRight',
  'KeyA KeyS KeyD KeyF KeyG KeyH KeyJ KeyK KeyL Semicolon Quote Backslash',
  'IntlBackslash KeyZ KeyX KeyC KeyV KeyB KeyN KeyM Comma Period Slash',
].map((row) => row.split(' '));

/** What the keys of `POSITIONS` type. A space stands for nothing. */
interface Layout {
  readonly title: string;
  readonly plain: readonly string[];
  readonly shift: readonly string[];
  readonly altGr: readonly string[];
  /** Accents that wait for the next key: a space brings them out. */
  readonly dead: string;
}

export const LAYOUTS: Readonly<Record<Keymap, Layout>> = {
  us: {
    title: 'US',
    plain: ['`1234567890-=', 'qwertyuiop[]', "asdfghjkl;'\\", ' zxcvbnm,./'],
    shift: ['~!@#$%^&*()_+', 'QWERTYUIOP{}', 'ASDFGHJKL:"|', ' ZXCVBNM<>?'],
    altGr: [],
    dead: '',
  },
  uk: {
    title: 'British',
    plain: ['`1234567890-=', 'qwertyuiop[]', "asdfghjkl;'#", '\\zxcvbnm,./'],
    shift: ['¬!"£$%^&*()_+', 'QWERTYUIOP{}', 'ASDFGHJKL:@~', '|ZXCVBNM<>?'],
    altGr: [],
    dead: '',
  },
  fr: {
    title: 'French (AZERTY)',
    plain: ['²&é"\'(-è_çà)=', 'azertyuiop $', 'qsdfghjklmù*', '<wxcvbn,;:!'],
    shift: [' 1234567890°+', 'AZERTYUIOP £', 'QSDFGHJKLM%µ', '>WXCVBN?./§'],
    altGr: ['  ~#{[|`\\^@]}'],
    dead: '~`^',
  },
  de: {
    title: 'German (QWERTZ)',
    plain: ['^1234567890ß ', 'qwertzuiopü+', 'asdfghjklöä#', '<yxcvbnm,.-'],
    shift: ['°!"§$%&/()=?`', 'QWERTZUIOPÜ*', "ASDFGHJKLÖÄ'", '>YXCVBNM;:_'],
    altGr: ['  ²³   {[]}\\', '@          ~', '', '|      µ'],
    dead: '^`~',
  },
};

const EVERYWHERE: Readonly<Record<string, string>> = { ' ': 'Space', '\t': 'Tab', '\n': 'Enter' };

/** Presses the keys in order, then lets them go in reverse. */
export function chord(names: readonly string[]): KeyInput[] {
  const codes = names.map((name) => KEY_CODES[name]);
  return [...codes.map((code) => ({ code, down: true })), ...codes.toReversed().map((code) => ({ code, down: false }))];
}

/** The keystrokes that type `text` in a guest with this keymap. Throws rather than type only part of it. */
export function keystrokesFor(text: string, keymap: Keymap, capsLock: boolean = false): KeyInput[] {
  const layout = LAYOUTS[keymap];
  const characters = [...text.normalize().replace(/\r\n?/g, '\n')];
  if (characters.length > LONGEST_PASTE) {
    throw new Error(
      `At most ${LONGEST_PASTE} characters can be typed at once. Paste longer text into the serial console.`,
    );
  }
  return characters.flatMap((character) => {
    const keys = keysFor(capsLock ? inOtherCase(character) : character, layout);
    if (!keys) {
      throw new Error(
        `Nothing was typed: the ${layout.title} layout has no key for ${JSON.stringify(character)}. ` +
          'Choose the guest’s layout in the Keyboard menu, or paste into the serial console.',
      );
    }
    // Keymaps differ in what Caps Lock does to the other letters, so for those it is put out.
    if (capsLock && /[^\P{L}a-zA-Z]/u.test(character)) return [['CapsLock'], keys, ['CapsLock']].flatMap(chord);
    return layout.dead.includes(character) ? [...chord(keys), ...chord(['Space'])] : chord(keys);
  });
}

function inOtherCase(character: string): string {
  return /[a-z]/.test(character)
    ? character.toUpperCase()
    : character.replace(/[A-Z]/, (capital) => capital.toLowerCase());
}

function keysFor(character: string, { plain, shift, altGr }: Layout): string[] | undefined {
  if (character in EVERYWHERE) return [EVERYWHERE[character]];
  const levels = [
    { rows: plain, held: [] },
    { rows: shift, held: ['ShiftLeft'] },
    { rows: altGr, held: ['AltRight'] },
  ];
  for (const { rows, held } of levels) {
    const row = rows.findIndex((characters) => characters.includes(character));
    if (row >= 0) return [...held, POSITIONS[row][rows[row].indexOf(character)]];
  }
  return undefined;
}
