import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { User } from './support/user';
import { createNotebook, press } from './support/notebook';

async function runningInWindow() {
  const user = new User();
  await createNotebook(join(user.machines, 'm'), 'disk.img');
  await user.openWindow();
  onTestFinished(() => user.leave());
  const session = user.session('m');
  await session.start();
  const screen = user.screenOf('m');
  await press(screen, 'a');
  return { user, session, screen };
}

test('a guest that powers off just as it is suspended leaves the machine off', async () => {
  const { user, session, screen } = await runningInWindow();
  const receive = screen.machine['receive'].bind(screen.machine);
  let suspending;
  // The guest is off by then, but the window has not heard of it.
  vi.spyOn(screen.machine as never, 'receive').mockImplementation((message) => {
    if (message.payload?.phase === 'off') suspending ??= session.suspend();
    setImmediate(receive, message);
  });
  screen.type('!');
  await screen.over;
  await suspending;
  expect([session.phase, user.letterInImage('m')]).toEqual(['off', 'a']);
});

test('a machine whose folder has moved runs on, and can be suspended once it is back', async () => {
  const { session, screen } = await runningInWindow();
  renameSync(session.folder, `${session.folder}2`);
  await expect(session.suspend()).rejects.toThrow('was moved or deleted');
  expect((await press(screen, 'b')).ram).toBe('b');
  renameSync(`${session.folder}2`, session.folder);
  await session.suspend();
  expect(session.phase).toBe('suspended');
});

test('a timeout saves even if the guest powers off before the command has stopped it', async () => {
  const { user, session } = await runningInWindow();
  await session.stop();
  const save = join(session.folder, 'saved');
  const screen = await user.command('m', { save });
  await press(screen, 'b');
  const request = screen.machine.request.bind(screen.machine);
  vi.spyOn(screen.machine, 'request').mockImplementationOnce(async (name) => {
    screen.type('!');
    await screen.machine.ended;
    return request(name);
  });
  screen.run.end({ reason: 'timeout' });
  expect(await screen.over).toEqual({ reason: 'timeout' });
  const restored = await user.command('m', { restore: save });
  expect(await press(restored, '?')).toEqual({ ram: 'b', disk: 'b' });
  restored.type('!');
  await restored.over;
});
