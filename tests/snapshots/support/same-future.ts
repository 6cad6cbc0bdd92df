import { join } from 'node:path';
import { expect } from 'vitest';
import { differences } from '../../../core/testing/object-graph';
import { createRootDisk } from '../../../host/guest';
import type { MachineSettings } from '../../../host/machine-file';
import { Random } from '../../conformance/random';
import { linuxConfig } from '../../harness/emulators';
import { builtInLinux, scratchFolder, startUpScript } from '../../support';
import { hashOf } from './keeper';
import { LocalGuest } from './local-guest';

const JOB = `mount /dev/vda /mnt && cd /mnt && for i in 1 2; do
  cp -a lib copy$i && sync && echo 3 >/proc/sys/vm/drop_caches && cmp lib/libc.so.6 copy$i/libc.so.6 || exit
  lua -e 'local x = 0; for i = 1, 3000 do x = x + math.sin(i) end; print(x)' >sum$i
done && cd / && umount /mnt && echo job done; poweroff -f`;

/** Fewer instructions than a disk request lasts. */
const BRIEF_STEP = 2500;

/** Fields under `Cpu` that may differ after a load, because the guest cannot tell. The chips have a test of their own. */
const NOT_STATE = [
  // Views of the machine's memory, which the state hash covers, and the chips.
  /\.(map|bus|slots|words|longs|view|bytes|arithmetic)$/,
  // Caches, and what lasts for one instruction.
  /\.(translations|validBelow|usedBelow|journal|fault|frame|search|instructionPc)$/,
  // With accurate timing: what lasts for one instruction, and the times of longs that have left the pipe.
  /\.(timekeeper|thrownAway|inhibited|arrivals)$/,
];

/** Where the processor, MMU and FPU of a machine that was saved differ from those of the one that loaded it. */
export function undeclaredState(saved: LocalGuest, loaded: LocalGuest) {
  const [first, second] = [saved, loaded].map(({ core }) => core.processor['cpu']);
  return differences(first, second, (path) => NOT_STATE.some((pattern) => pattern.test(path)));
}

async function newConfig(settings: MachineSettings) {
  const folder = scratchFolder();
  const disks = [{ path: join(folder, 'disk.img') }];
  await createRootDisk(await builtInLinux(), disks[0].path);
  return linuxConfig({
    memory: '32M',
    disks,
    file: join(folder, 'machine.json'),
    files: [startUpScript(JOB)],
    ...settings,
  });
}

function isInDiskRequest({ core }: LocalGuest) {
  return core.bus.part('disk0').save().transport['serveAt'] !== 'never';
}

/** Runs until exactly so many instructions have begun. False if the machine ends first. */
function runTo({ core }: LocalGuest, instructions: number) {
  core.processor['holdAt'] = instructions;
  while (core.processor.instructions < instructions) if (core.runSlice().kind !== 'running') return false;
  return true;
}

/** Runs to the end, and gives each point's count of instructions and hash. Every other point waits for a disk request. */
function survey(guest: LocalGuest, instructionsApart: number, random: Random) {
  const stretches = [];
  for (let running = true, goal = 0; running;) {
    running = runTo(guest, (goal += instructionsApart / 2 + random.below(instructionsApart)));
    const latest = goal + (stretches.length % 2 ? 0 : instructionsApart / 4);
    while (running && goal < latest && !isInDiskRequest(guest)) running = runTo(guest, (goal += BRIEF_STEP));
    guest.core.save();
    stretches.push({ goal, hash: guest.hash, inRequest: isInDiskRequest(guest) });
  }
  return stretches;
}

/**
 * One machine boots Linux and runs a job on its disk. A second does the same, but at each seeded point it is saved,
 * closed, and loaded into a new machine. The two must be alike at every point, and at the end.
 */
export async function expectSameFuture(instructionsApart: number, settings: MachineSettings = {}) {
  const [oldConfig, config] = [await newConfig(settings), await newConfig(settings)];
  const old = await LocalGuest.start(oldConfig);
  const stretches = survey(old, instructionsApart, new Random(instructionsApart));
  await old.close();
  expect(old.text).toContain('job done');

  let guest = await LocalGuest.start(config);
  let text = '';
  const undeclared = new Set<string>();
  for (const [point, { goal, hash }] of stretches.entries()) {
    if (point > 0) {
      const { id } = await guest.machine.request('saveSnapshot', { kind: 'quick' });
      await guest.close();
      const saved = guest;
      guest = await LocalGuest.start({ ...config, snapshot: { kind: 'load', snapshot: id } });
      for (const path of undeclaredState(saved, guest)) undeclared.add(path);
    }
    runTo(guest, goal);
    expect(guest.hash, `after point ${point}`).toBe(hash);
    text += guest.text;
  }
  await guest.close();
  expect(text).toBe(old.text);
  expect(hashOf(config.disks[0].path)).toBe(hashOf(oldConfig.disks[0].path));
  const inRequests = stretches.filter(({ inRequest }) => inRequest).length;
  return { points: stretches.length - 1, inRequests, undeclared: [...undeclared] };
}
