import type { Hardware } from '../../electron/machines/summary';
import type { BootAdvice } from '../../host/boot-advice';
import type { MachineSettings } from '../../host/machine-file';
import type { Fault } from '../../host/machine-file/check';
import type { MachineChoices } from '../../host/machine-file/choices';
import { type Field, fieldsOf, type Values, withValue } from './fields';

export type Boot = 'disk' | 'initrd' | 'kernel' | 'firmware';
type BoardLimits = MachineChoices['boards'][keyof MachineChoices['boards']];
type BootFiles = Pick<MachineSettings, 'kernel' | 'initrd' | 'append'>;

const NAMES_A_CONSOLE = /(^|\s)(console=|earlyprintk)/;

export function isBuiltIn(boot: Boot): boot is 'disk' | 'initrd' {
  return boot === 'disk' || boot === 'initrd';
}

/** A machine's settings while they are edited. */
export class Draft {
  readonly fields: readonly Field[];
  /** The sizes of the disks to make when it is saved. */
  blankDisks: number[] = [];
  /** The host's answer to the last check. */
  hostFaults: readonly Fault[] = [];
  hardware?: Hardware;
  advice: BootAdvice = {};
  section = 'general';
  private chosenBoot: Boot;
  private hasTypedCommandLine = false;
  /** What was filled in for the other kind of system: the built-in one, or the user's own. */
  private setAside?: BootFiles;
  private readonly firstContent: string;

  constructor(
    readonly choices: MachineChoices,
    public values: MachineSettings,
    /** The machine and what its file held, unless it is new. */
    public stored?: { readonly id: string; readonly settings: MachineSettings },
  ) {
    const boards = Object.entries(choices.boards).map(([value, { title }]) => ({ value, label: title }));
    this.fields = fieldsOf(choices.schema)
      .filter(({ key }) => key !== '$schema' && key !== 'version')
      .map((field) => (field.key === 'board' ? { ...field, choices: boards } : field));
    this.chosenBoot = values.builtInLinux ?? (values.kernel ? 'kernel' : 'firmware');
    this.firstContent = this.content;
  }

  get limits(): BoardLimits {
    return this.choices.boards[this.values.board ?? this.choices.defaults.board];
  }

  get boot(): Boot {
    return this.chosenBoot === 'firmware' && !this.limits.firmware ? 'kernel' : this.chosenBoot;
  }

  /** What is saved. That which the board or the way to boot has no use for stays in `values`, should they change back. */
  get settings(): MachineSettings {
    const { boot, limits, values } = this;
    const settings = {
      ...values,
      append: this.commandLine,
      builtInLinux: isBuiltIn(boot) ? boot : undefined,
      ...(boot === 'firmware' && { kernel: undefined, initrd: undefined }),
      ...(!limits.display && values.display && { display: undefined }),
      ...(!limits.share && { share: undefined }),
      ...(!limits.firmware && { rom: undefined }),
    };
    return JSON.parse(JSON.stringify(settings));
  }

  /** What the advice depends on. */
  get bootSettings(): MachineSettings {
    const { board, builtInLinux, kernel, initrd, disks = [] } = this.settings;
    const blank = this.blankDisks.map(() => ({ path: '' }));
    return { board, builtInLinux, kernel, initrd, append: this.values.append, disks: [...disks, ...blank].slice(0, 1) };
  }

  /** A Linux that has just been chosen gets the words that show its log, until the user types others. */
  get commandLine(): string | undefined {
    const { values, stored, advice } = this;
    const isChosenNow = values.kernel !== stored?.settings.kernel || stored?.settings.builtInLinux !== undefined;
    if (this.boot !== 'kernel' || !isChosenNow || this.hasTypedCommandLine) return values.append;
    if (NAMES_A_CONSOLE.test(values.append ?? '')) return values.append;
    return [advice.commandLine, values.append].filter(Boolean).join(' ') || undefined;
  }

  get commandLineWarning(): string | undefined {
    const { commandLine: words } = this.advice;
    if (this.boot !== 'kernel' || !words || NAMES_A_CONSOLE.test(this.commandLine ?? '')) return undefined;
    return `It names no console, so Linux may show neither its log nor a panic. Try: ${words}`;
  }

  /** The user has changed something since it was opened. */
  get isTouched(): boolean {
    return this.content !== this.firstContent;
  }

  private get content(): string {
    return JSON.stringify([this.boot, this.values, this.blankDisks]);
  }

  /** The keys that differ from the file's. One that is undefined goes. */
  get changes(): MachineSettings {
    const [before, after]: Values[] = [this.stored?.settings ?? {}, this.settings];
    const changed = (key: string): boolean => JSON.stringify(before[key]) !== JSON.stringify(after[key]);
    return Object.fromEntries(
      Object.keys({ ...before, ...after }).flatMap((key) => (changed(key) ? [[key, after[key]]] : [])),
    );
  }

  get faults(): readonly Fault[] {
    const { boot, values, limits, blankDisks } = this;
    const faults = [...this.hostFaults];
    if (boot === 'kernel' && !values.kernel) faults.push({ path: ['kernel'], message: 'Choose the kernel to boot.' });
    if (!this.stored && !values.name) faults.push({ path: ['name'], message: 'Give the machine a name.' });
    if ((values.disks?.length ?? 0) + blankDisks.length + Number(boot === 'disk') > limits.drives) {
      faults.push({ path: ['disks'], message: `This board takes at most ${limits.drives} disks.` });
    }
    return faults;
  }

  /** What is wrong with a key, without the key's name: its label stands beside. */
  faultIn(...path: (string | number)[]): string | undefined {
    const fault = this.faults.find((found) => path.every((step, depth) => found.path[depth] === step));
    return fault?.message.replace(/^"[^"]*": /, '').replace(/^"[^"]*" /, 'This ');
  }

  field(key: string): Field | undefined {
    return this.fields.find((field) => field.key === key);
  }

  /** What a key means while it is left out. */
  fallback(key: string): unknown {
    const known: Values = { ...this.choices.defaults, ...this.hardware };
    return known[key];
  }

  showSection(id: string): void {
    this.section = id;
  }

  /** The user's own kernel, with its initrd and command line, does not follow them to the built-in Linux. */
  chooseBoot(boot: Boot): void {
    if (isBuiltIn(boot) !== isBuiltIn(this.chosenBoot)) {
      const { kernel, initrd, append } = this.values;
      const next: BootFiles = this.setAside ?? (isBuiltIn(boot) ? {} : { kernel, initrd, append });
      this.setAside = isBuiltIn(boot) || this.setAside ? { kernel, initrd, append } : { append };
      this.values = { ...this.values, kernel: next.kernel, initrd: next.initrd, append: next.append };
    }
    this.chosenBoot = boot;
  }

  typeCommandLine(text: string): void {
    this.hasTypedCommandLine ||= this.boot === 'kernel';
    this.set('append', text);
  }

  addBlankDisk(bytes: number): void {
    this.blankDisks.push(bytes);
  }

  dropBlankDisk(index: number): void {
    this.blankDisks.splice(index, 1);
  }

  set(key: string, value: unknown): void {
    this.values = withValue(this.values, key, value);
  }
}
