import { StateError } from '../errors';
import type { StateRecord, StateValue } from './stateful';

/** One declared piece of state. */
export interface Field<Value> {
  /** The value at power-on. */
  initial(): Value;
  /** A copy, for a snapshot. */
  save(value: Value): StateValue;
  /** A copy of what `save` gave. Anything else throws a `StateError` that names `path`. */
  load(saved: unknown, path: string): Value;
  /** A reset leaves the value alone. */
  readonly survivesReset?: boolean;
  /** A saved state leaves it out while it has its value at power-on. */
  readonly optional?: boolean;
}

export type Fields = Readonly<Record<string, Field<unknown>>>;
export type StateOf<F extends Fields> = { -readonly [Name in keyof F]: ReturnType<F[Name]['initial']> };

function scalar<Value extends number | boolean | string>(
  initial: Value,
  expected: string,
  accepts: (saved: unknown) => boolean,
): Field<Value> {
  return {
    initial: () => initial,
    save: (value) => value,
    load(saved, path) {
      if (!accepts(saved)) throw new StateError(path, `must be ${expected}`);
      return saved as Value;
    },
  };
}

export function integer(least: number, most: number, initial: number = 0): Field<number> {
  return scalar(
    initial,
    `a whole number from ${least} to ${most}`,
    (saved) => typeof saved === 'number' && Number.isInteger(saved) && saved >= least && saved <= most,
  );
}

export const u8 = (initial: number = 0): Field<number> => integer(0, 0xff, initial);
export const u16 = (initial: number = 0): Field<number> => integer(0, 0xffff, initial);

/** JavaScript's bit operators give signed results, so the live value may be negative. It is saved unsigned. */
export const u32 = (initial: number = 0): Field<number> => ({
  ...integer(0, 0xffff_ffff, initial),
  save: (value) => value >>> 0,
});

/** A count that only grows, such as guest time in nanoseconds. */
export const counter = (): Field<number> => integer(0, 2 ** 63);

/** Later than any guest time. */
export const NEVER = Infinity;

/** A guest time in nanoseconds, or `NEVER`. */
export function deadline(): Field<number> {
  const time = counter();
  return {
    initial: () => NEVER,
    save: (value) => (value === NEVER ? 'never' : value),
    load: (saved, path) => (saved === 'never' ? NEVER : time.load(saved, path)),
  };
}

export function flag(initial: boolean = false): Field<boolean> {
  return scalar(initial, 'true or false', (saved) => typeof saved === 'boolean');
}

/** The first name is the value at power-on. */
export function oneOf<const Name extends string>(...names: readonly [Name, ...Name[]]): Field<Name> {
  return scalar(names[0], `one of ${names.join(', ')}`, (saved) => names.includes(saved as Name));
}

function byteString(least: number, most: number): Field<Uint8Array> {
  const expected = least === most ? `${most} bytes` : `at most ${most} bytes`;
  return {
    initial: () => new Uint8Array(least),
    // Not `slice`, which on a Node buffer gives a view.
    save: (value) => new Uint8Array(value),
    load(saved, path) {
      if (saved instanceof Uint8Array && saved.length >= least && saved.length <= most) return new Uint8Array(saved);
      throw new StateError(path, `must be ${expected}`);
    },
  };
}

/** A fixed number of bytes, zero at power-on. */
export const bytes = (length: number): Field<Uint8Array> => byteString(length, length);

/** Up to `limit` bytes, and none at power-on. */
export const buffer = (limit: number): Field<Uint8Array> => byteString(0, limit);

function sequence<Item>(item: Field<Item>, least: number, most: number): Field<Item[]> {
  const expected = least === most ? `a list of ${most}` : `a list of at most ${most}`;
  return {
    initial: () => Array.from({ length: least }, () => item.initial()),
    save: (items) => items.map((value) => item.save(value)),
    load(saved, path) {
      if (!Array.isArray(saved) || saved.length < least || saved.length > most) {
        throw new StateError(path, `must be ${expected}`);
      }
      return Array.from(saved, (value, index) => item.load(value, `${path}[${index}]`));
    },
  };
}

/** A fixed number of items. */
export const array = <Item>(length: number, item: Field<Item>): Field<Item[]> => sequence(item, length, length);

/** Up to `limit` items, and none at power-on. */
export const list = <Item>(limit: number, item: Field<Item>): Field<Item[]> => sequence(item, 0, limit);

export function record<F extends Fields>(fields: F): Field<StateOf<F>> {
  return {
    initial: () => Object.seal(initialState(fields)),
    save: (state) => saveState(fields, state),
    load: (saved, path) => Object.seal(loadState(fields, saved, path)),
  };
}

/** For what a battery or another part keeps up. It counts on a part's own fields, not inside a `record`. */
export function kept<Value>(field: Field<Value>): Field<Value> {
  return { ...field, survivesReset: true };
}

/** For a simple value that a released part gains: the states that were saved without it still load. */
export function optional<Value extends number | boolean | string>(field: Field<Value>): Field<Value> {
  return { ...field, optional: true };
}

/** Gives a field another value at power-on. */
export function preset<Value>(field: Field<Value>, value: Value): Field<Value> {
  return { ...field, initial: () => field.load(field.save(value), 'preset') };
}

/** Adds a rule that a loaded value must keep. `problem` ends a sentence that begins with the field's name. */
export function where<Value>(field: Field<Value>, holds: (value: Value) => boolean, problem: string): Field<Value> {
  return {
    ...field,
    load(saved, path) {
      const value = field.load(saved, path);
      if (!holds(value)) throw new StateError(path, problem);
      return value;
    },
  };
}

function mapFields<Result>(
  fields: Fields,
  each: (field: Field<unknown>, name: string) => Result,
): Record<string, Result> {
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, each(field, name)]));
}

export function initialState<F extends Fields>(fields: F): StateOf<F> {
  return mapFields(fields, (field) => field.initial()) as StateOf<F>;
}

export function resetState<F extends Fields>(fields: F, state: StateOf<F>): void {
  const live: Record<string, unknown> = state;
  for (const [name, field] of Object.entries(fields)) if (!field.survivesReset) live[name] = field.initial();
}

export function saveState<F extends Fields>(fields: F, state: StateOf<F>): StateRecord {
  const saved: Record<string, StateValue> = {};
  for (const [name, field] of Object.entries(fields))
    if (!field.optional || state[name] !== field.initial()) saved[name] = field.save(state[name]);
  return saved;
}

/** A new state from a record that holds the declared fields and no others. */
export function loadState<F extends Fields>(fields: F, saved: unknown, path: string): StateOf<F> {
  const isLeftOut = (name: string): boolean => !!fields[name].optional && !Object.hasOwn(Object(saved), name);
  const values = withKeys(
    Object.keys(fields).filter((name) => !isLeftOut(name)),
    saved,
    path,
  );
  return mapFields(fields, (field, name) =>
    isLeftOut(name) ? field.initial() : field.load(values[name], `${path}.${name}`),
  ) as StateOf<F>;
}

/** Checks that `saved` is a record with these keys and no others. */
export function withKeys(keys: readonly string[], saved: unknown, path: string): Readonly<Record<string, unknown>> {
  if (typeof saved !== 'object' || saved === null || Array.isArray(saved) || ArrayBuffer.isView(saved)) {
    throw new StateError(path, 'must be a record');
  }
  const missing = keys.find((key) => !Object.hasOwn(saved, key));
  if (missing !== undefined) throw new StateError(`${path}.${missing}`, 'is missing');
  const unknown = Object.keys(saved).find((key) => !keys.includes(key));
  if (unknown !== undefined) throw new StateError(path, `has no field ${JSON.stringify(unknown)}`);
  return saved as Record<string, unknown>;
}
