import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { z } from 'zod';

const VERSION = 1;
const SAVE_DELAY_MILLISECONDS = 500;

/** What the page may change. A stored value that is wrong gives way to its default. */
export const viewSchema = z.object({
  theme: z.enum(['system', 'light', 'dark']).catch('system'),
  layout: z.enum(['below', 'beside', 'display', 'console']).catch('below'),
  scaling: z.enum(['fit', 'whole', 'actual']).catch('fit'),
  /** The display's part of the room that it shares with the console. */
  split: z.number().min(0.1).max(0.9).catch(0.68),
  fontSize: z.int().min(8).max(32).catch(13),
  /** The guest's keyboard layout, for pasting as typing. */
  keymap: z.enum(['us', 'uk', 'fr', 'de']).catch('us'),
  sidebar: z.boolean().catch(true),
  screenReader: z.boolean().catch(false),
  selected: z.string().optional().catch(undefined),
});

const boundsSchema = z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() });

const storedSchema = z.object({
  view: viewSchema.catch(() => viewSchema.parse({})),
  bounds: boundsSchema.optional().catch(undefined),
  maximized: z.boolean().catch(false),
  /** The first launch has made its machine. */
  welcomed: z.boolean().catch(false),
  /** The machines that were suspended by quitting. */
  resume: z.array(z.string()).catch([]),
  /** For each suspended machine: the settings that its guest was booted with. */
  booted: z.record(z.string(), z.object({ suspension: z.string(), settings: z.unknown() })).catch({}),
  /** Where the last file dialog ended. */
  lastFolder: z.string().optional().catch(undefined),
});

export type ViewPreferences = z.infer<typeof viewSchema>;
export type Stored = z.infer<typeof storedSchema>;

/** What the window remembers from one launch to the next. */
export class Preferences {
  values: Stored;
  private timer?: NodeJS.Timeout;

  constructor(private readonly file: string) {
    this.values = storedSchema.catch(() => storedSchema.parse({})).parse(readJson(file));
  }

  change(changes: Partial<Stored>): void {
    this.values = { ...this.values, ...changes };
    this.timer ??= setTimeout(() => this.save(), SAVE_DELAY_MILLISECONDS);
  }

  save(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    try {
      mkdirSync(dirname(this.file), { recursive: true });
      writeFileSync(`${this.file}.new`, `${JSON.stringify({ version: VERSION, ...this.values }, undefined, 2)}\n`);
      renameSync(`${this.file}.new`, this.file);
    } catch (error) {
      // A window's size is not worth an interruption.
      console.warn(`The preferences were not saved: ${String(error)}`);
    }
  }
}

function readJson(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return {};
  }
}
