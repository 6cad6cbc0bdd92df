import { once } from 'node:events';
import { renameSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { expect } from 'vitest';
import { type Screen, User } from './user';
import { createNotebook, FIRST_LETTER, type Letters, NO_DISK, press } from './notebook';
import { withThread } from './threadless-worker';

/** What the user may expect of one machine. */
interface Expected {
  readonly id: string;
  disk: string;
  run?: { screen: Screen; ram: string; saveAs?: string; canBeKilled: boolean };
  /** It stands while a run goes on from it. */
  suspension?: Letters;
  /** The latest suspension that was passed over, which the tree must still hold. */
  passedOver?: Letters;
  snapshots: Map<string, Letters>;
  undo?: Letters;
  /** After a crash, a load may ask before it writes to the disk. */
  hasCrashed?: boolean;
}

/** The choices within a step. Each step uses those that it has a use for. */
export interface Choices {
  readonly machine: number;
  readonly pick: number;
  readonly byCommand: boolean;
  readonly saves: boolean;
  readonly canBeKilled: boolean;
}

export const DISKS = ['disk.img', '../images/disk.img', undefined];
const MOST_MACHINES = 3;
const ENDS_FROM_OUTSIDE = [
  (run) => run.end({ reason: 'timeout' }),
  (run) => run.end({ reason: 'interrupted' }),
  (run) => run.end({ reason: 'interrupted', signal: 'SIGHUP' }),
  (run) => run.fail(new Error('standard output is full')),
];

/** A library, and the model that it is held against. A step first brings its machine into a state that allows it. */
export class Life {
  private readonly user = new User();
  private machines: Expected[] = [];
  private count = 0;

  async begin(disk: string | undefined) {
    await createNotebook(join(this.user.machines, 'first'), disk);
    this.machines = [{ id: 'first', disk: disk ? FIRST_LETTER : NO_DISK, snapshots: new Map() }];
    await this.user.openWindow();
  }

  async take(step: keyof Life['steps'], choices: Choices) {
    await this.steps[step](this.machines[choices.machine % this.machines.length], choices);
    for (const { id, disk, run, suspension } of this.machines) {
      expect(this.user.letterInImage(id), `the disk image of ${id}`).toBe(disk);
      const state = run ? (run.screen.run ? 'elsewhere' : 'running') : suspension ? 'suspended' : 'off';
      expect(this.user.session(id).phase, `the state of ${id}`).toBe(state);
    }
  }

  /** Looks for everything that the model says is kept. */
  async lookEverywhere() {
    for (const machine of this.machines) {
      await this.inWindow(machine);
      const { undo, passedOver } = machine;
      const { rows } = await this.user.ask('tree', machine.id);
      const retired = rows
        .filter(({ snapshot }) => snapshot.name.startsWith('Suspended'))
        .sort((a, b) => a.age - b.age);
      if (undo) await this.steps.undo(machine);
      if (passedOver) {
        const found = [];
        for (const { snapshot } of retired) found.push(await this.loadInWindow(machine, snapshot.id));
        expect(found, 'the suspension that was passed over').toContainEqual(passedOver);
      }
      for (const [name, letters] of machine.snapshots) {
        expect(await this.loadInWindow(machine, await this.idOf(machine, name)), `snapshot ${name}`).toEqual(letters);
      }
    }
  }

  async end() {
    for (const { run } of this.machines) run?.screen.run?.end({ reason: 'timeout' });
    await Promise.allSettled(this.machines.map(({ run }) => run?.screen.run && run.screen.over));
    await this.user.leave();
  }

  readonly steps = {
    start: async (machine: Expected, choices: Choices) => {
      await this.stopped(machine);
      await this.start(machine, choices);
    },

    startAfresh: async (machine: Expected, choices: Choices) => {
      await this.stopped(machine);
      await this.start(machine, choices, { afresh: true });
    },

    failToStart: async (machine: Expected, { byCommand, pick }: Choices) => {
      await this.stopped(machine);
      const session = this.user.session(machine.id);
      if (byCommand) {
        const server = createServer().listen(0, '127.0.0.1').unref();
        await once(server, 'listening');
        const options = { gdb: (server.address() as AddressInfo).port, load: this.nameAt(machine, pick) };
        await expect(this.user.command(machine.id, options).finally(() => server.close())).rejects.toThrow('GDB');
      } else {
        const kernel = join(session.folder, 'notebook');
        renameSync(kernel, `${kernel}.away`);
        await expect(session.start('afresh')).rejects.toThrow('notebook');
        renameSync(`${kernel}.away`, kernel);
      }
    },

    write: async (machine: Expected, choices: Choices) => {
      const run = machine.run ?? (await this.start(machine, choices));
      run.ram = String.fromCharCode(97 + (this.count++ % 26));
      expect(await press(run.screen, run.ram)).toEqual(present(machine));
    },

    sync: async (machine: Expected, choices: Choices) => {
      await this.steps.write(machine, choices);
      if (machine.disk !== NO_DISK) machine.disk = machine.run.ram;
      expect(await press(machine.run.screen, '=')).toEqual(present(machine));
    },

    suspend: async (machine: Expected, choices: Choices) => {
      await this.inWindow(machine);
      await this.steps.write(machine, choices);
      await this.stopped(machine);
    },

    save: async (machine: Expected) => {
      await this.inWindow(machine);
      const name = this.newName();
      await this.user.ask('save', machine.id, { kind: 'manual', name });
      machine.snapshots.set(name, present(machine));
    },

    load: async (machine: Expected, choices: Choices) => {
      if (machine.snapshots.size === 0) await this.steps.save(machine);
      if (choices.byCommand || machine.run?.screen.run) await this.stopped(machine);
      const name = this.nameAt(machine, choices.pick);
      await this.load(machine, await this.idOf(machine, name), machine.snapshots.get(name), choices.byCommand);
    },

    undo: async (machine: Expected) => {
      if (machine.run?.screen.run) await this.stopped(machine);
      const { undo } = await this.user.ask('tree', machine.id);
      expect(undo !== undefined, 'there is a load to undo').toBe(machine.undo !== undefined);
      if (undo) await this.load(machine, undo, machine.undo, false);
    },

    rename: async (machine: Expected, { pick }: Choices) => {
      const [name, newName] = [this.nameAt(machine, pick), this.newName()];
      if (name === undefined || machine.run?.screen.run) return;
      await this.user.ask('rename', machine.id, { snapshot: await this.idOf(machine, name), name: newName });
      machine.snapshots.set(newName, machine.snapshots.get(name)).delete(name);
    },

    noteOnSuspension: async (machine: Expected) => {
      await this.stopped(machine);
      if (!machine.suspension) return;
      await this.user.ask('rename', machine.id, { snapshot: await this.idOfSuspension(machine), note: 'half way' });
    },

    deleteSnapshot: async (machine: Expected, { pick }: Choices) => {
      const name = this.nameAt(machine, pick);
      if (name === undefined || machine.run?.screen.run) return;
      await this.user.ask('remove', machine.id, await this.idOf(machine, name));
      machine.snapshots.delete(name);
    },

    deleteSuspension: async (machine: Expected) => {
      if (machine.run || !machine.suspension) return;
      await this.user.ask('remove', machine.id, await this.idOfSuspension(machine));
      machine.suspension = undefined;
    },

    deleteMachine: async (machine: Expected) => {
      if (machine.run) return expect(this.user.remove(machine.id)).rejects.toThrow(/running elsewhere|Power off/);
      if (this.machines.length === 1) return;
      await this.user.remove(machine.id);
      this.machines = this.machines.filter((other) => other !== machine);
    },

    edit: ({ id }: Expected, { pick }: Choices) =>
      this.user.session(id).edit({ name: this.newName(), memory: `${1 + (pick % 2)}M` }),

    /** The edit waits for a boot, so the guest goes on writing to the same image. */
    editDiskAndReopen: async (machine: Expected, choices: Choices) => {
      await this.inWindow(machine);
      const { disks } = this.user.session(machine.id).settings;
      const edited = choices.pick % 2 ? [] : disks?.map((disk) => ({ ...disk, readOnly: true }));
      await this.user.session(machine.id).edit({ disks: edited });
      await this.whileClosed(() => {});
      await this.steps.sync(machine, { ...choices, saves: false });
      await this.user.session(machine.id).edit({ disks });
    },

    duplicate: async (machine: Expected) => {
      if (this.machines.length === MOST_MACHINES) return;
      await this.stopped(machine);
      const id = await this.user.duplicate(machine.id);
      this.machines.push({ ...machine, id, snapshots: new Map(machine.snapshots) });
    },

    relaunch: () => this.whileClosed(() => {}),

    move: () => this.whileClosed(() => this.user.moveLibrary()),

    powerOff: async (machine: Expected, choices: Choices) => {
      await this.steps.write(machine, choices);
      const { screen, ram } = machine.run;
      screen.type('!');
      await screen.over;
      if (machine.disk !== NO_DISK) machine.disk = ram;
      machine.run = machine.suspension = undefined;
    },

    /** The window's Power Off, or any ending of the command from outside. */
    endFromOutside: async (machine: Expected, choices: Choices) => {
      await this.steps.write(machine, choices);
      if (machine.run.screen.run) return this.stopped(machine, choices.pick);
      await this.user.session(machine.id).stop();
      machine.run = undefined;
      passOver(machine);
    },

    crash: async (machine: Expected, choices: Choices) => {
      if (!machine.run?.canBeKilled) await this.steps.start(machine, { ...choices, canBeKilled: true });
      await (choices.pick % 2 ? this.steps.sync : this.steps.write)(machine, choices);
      await machine.run.screen.machine.kill();
      await machine.run.screen.over;
      Object.assign(machine, { run: undefined, hasCrashed: true });
    },

    secondOwner: async (machine: Expected, choices: Choices) => {
      const { id, disk } = machine;
      const { screen } = machine.run ?? (await this.start(machine, { ...choices, saves: true }));
      const isOwned = !screen.run || disk !== NO_DISK || machine.run.saveAs || machine.suspension;
      if (screen.run) await expect(this.user.session(id).start()).rejects.toThrow('running elsewhere');
      if (isOwned) await expect(this.user.command(id, { saveAs: 'second' })).rejects.toThrow('running elsewhere');
      if (disk !== NO_DISK) return expect(this.user.command(id, {})).rejects.toThrow('running elsewhere');
      const visitor = await this.user.command(id, {});
      expect(await press(visitor, '?')).toEqual({ ram: NO_DISK, disk });
      visitor.type('!');
      await visitor.over;
    },
  };

  private async start(machine: Expected, choices: Partial<Choices>, { afresh = false } = {}) {
    const { byCommand, saves, canBeKilled = false } = choices;
    const saveAs = byCommand && saves ? this.newName() : undefined;
    const screen = await withThread.run(canBeKilled, async () => {
      if (byCommand) return this.user.command(machine.id, { saveAs, afresh });
      await this.user.session(machine.id).start(afresh ? 'afresh' : undefined);
      return this.user.screenOf(machine.id);
    });
    if (afresh || !isResumable(machine)) passOver(machine);
    machine.run = { screen, saveAs, canBeKilled, ram: machine.suspension?.ram ?? machine.disk };
    expect(await press(screen, '?'), 'what it starts with').toEqual(present(machine));
    return machine.run;
  }

  /** Ends its run in the gentlest way. */
  private async stopped(machine: Expected, pick = 0) {
    if (!machine.run) return;
    const { screen, saveAs } = machine.run;
    if (screen.run) {
      ENDS_FROM_OUTSIDE[pick % ENDS_FROM_OUTSIDE.length](screen.run);
      await screen.over.catch((error) => expect(error.message).toBe('standard output is full'));
    } else await this.user.session(machine.id).suspend();
    if (saveAs) machine.snapshots.set(saveAs, present(machine));
    if (!screen.run || machine.suspension) machine.suspension = present(machine);
    machine.run = undefined;
  }

  private async inWindow(machine: Expected) {
    if (machine.run?.screen.run) await this.stopped(machine);
    if (!machine.run) await this.start(machine, {});
  }

  private async whileClosed(meanwhile: () => void) {
    for (const machine of this.machines) await this.stopped(machine);
    await this.user.closeWindow();
    meanwhile();
    await this.user.openWindow();
  }

  private async load(machine: Expected, snapshot: string, letters: Letters, byCommand: boolean) {
    const { run, disk } = machine;
    const booting = disk === letters.disk ? undefined : { ram: disk, disk };
    const undo = run ? present(machine) : isResumable(machine) ? machine.suspension : booting;
    if (!run && !isResumable(machine)) passOver(machine);
    if (byCommand) {
      const screen = await this.user.command(machine.id, { load: snapshot, force: machine.hasCrashed });
      machine.run = { screen, ram: letters.ram, canBeKilled: false };
    }
    const found = byCommand ? await press(machine.run.screen, '?') : await this.loadInWindow(machine, snapshot);
    expect(found, 'what a load brings back').toEqual(letters);
    Object.assign(machine, { undo, disk: letters.disk, suspension: undefined });
    machine.run.ram = letters.ram;
  }

  private async loadInWindow(machine: Expected, snapshot: string) {
    expect(await this.user.ask('load', machine.id, { snapshot, force: machine.hasCrashed ?? false })).toBeUndefined();
    machine.run ??= { screen: this.user.screenOf(machine.id), ram: '', canBeKilled: false };
    return press(machine.run.screen, '?');
  }

  private async idOf({ id }: Expected, name: string) {
    const row = (await this.user.ask('tree', id)).rows.find(({ snapshot }) => snapshot.name === name);
    expect(row, `the snapshot ${name}`).toBeDefined();
    return row.snapshot.id;
  }

  private async idOfSuspension({ id }: Expected) {
    return (await this.user.ask('tree', id)).rows.find(({ snapshot }) => snapshot.kind === 'suspend').snapshot.id;
  }

  private nameAt({ snapshots }: Expected, pick: number): string | undefined {
    return [...snapshots.keys()][pick % snapshots.size];
  }

  private newName() {
    return `name ${this.count++}`;
  }
}

function present({ run, disk }: Expected): Letters {
  return { ram: run.ram, disk };
}

/** Not once a run that died has synced newer work, which the user would look for on the disk. */
function isResumable({ suspension, disk }: Expected) {
  return suspension?.disk === disk;
}

function passOver(machine: Expected) {
  machine.passedOver = machine.suspension ?? machine.passedOver;
  machine.suspension = undefined;
}
