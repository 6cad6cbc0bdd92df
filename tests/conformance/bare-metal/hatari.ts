import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { dirname } from 'node:path';
import type { CpuName, FpuName } from '../../../core/cpu/processor';
import { codeOf } from '../../../host/errors';
import type { Image } from './image';

export interface Chips {
  readonly cpu: CpuName;
  readonly fpu: FpuName;
}

const OPTIONS = [
  ...['--machine', 'tt', '--patch-tos', 'off', '--memsize', '4', '--mmu', 'on', '--addr24', 'off'],
  ...['--fpu-softfloat', 'on', '--cpu-exact', 'off', '--compatible', 'off', '--natfeats', 'on'],
  ...['--sound', 'off', '--fast-forward', 'on', '--frameskips', '4', '--confirm-quit', 'off'],
  ...['--log-level', 'fatal', '--alert-level', 'fatal'],
];

/** With a home of its own, Hatari neither reads nor changes the user's settings. It prints on standard error. */
export function hatariCommand({ rom }: Image, { cpu, fpu }: Chips): { args: string[]; env: NodeJS.ProcessEnv } {
  const home = dirname(rom);
  return {
    args: [...OPTIONS, '--tos', rom, '--cpulevel', cpu.charAt(3), '--fpu', fpu === cpu ? 'internal' : fpu],
    env: { ...process.env, HOME: home, XDG_CONFIG_HOME: home, SDL_VIDEODRIVER: 'dummy', SDL_AUDIODRIVER: 'dummy' },
  };
}

/** All that Hatari prints while it runs an image. `extra` are options that override ours. */
export async function runOnHatari(
  image: Image,
  chips: Chips,
  seconds: number,
  extra: readonly string[] = [],
): Promise<string> {
  const { args, env } = hatariCommand(image, chips);
  const hatari = spawn('hatari', [...args, ...extra], {
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
    timeout: seconds * 1000,
    killSignal: 'SIGKILL',
  });
  const chunks: Buffer[] = [];
  hatari.stderr.on('data', (chunk: Buffer) => chunks.push(chunk));
  await once(hatari, 'close').catch((error: unknown) => {
    throw codeOf(error) === 'ENOENT' ? new Error('hatari is not installed.') : error;
  });
  return Buffer.concat(chunks).toString('latin1');
}
