import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { builtInLinux, commandFile, compile, scratchFolder, startProgram, startTrente, trente } from './support';

const cache = scratchFolder();
const env = { TRENTE_CACHE: cache };
beforeAll(async () => void Object.assign(env, { TRENTE_LINUX: (await builtInLinux()).folder }));

const exec = (args, input?) => trente(['exec', ...args], { env, input });
const script = (text, input?) => exec(['--', 'sh', '-c', text], input);
const inShell = (line) => startProgram('sh', ['-c', line, 'sh', process.execPath, commandFile()], { env }).exited;

const UNBIND = 'cd /sys/bus/virtio/drivers/virtio_console; echo virtio* >unbind';

describe('trente exec', () => {
  test('keeps output, errors and status apart, and adds nothing of its own', async () => {
    expect(await script('uname -m; echo oops >&2; exit 42')).toEqual({
      status: 42,
      stdout: 'm68k\n',
      stderr: 'oops\n',
    });
  });

  test('passes arguments exactly', async () => {
    const words = ['', 'a b', '$HOME', '*', `'"\\`, 'two\nlines', '--help', '--', 'é🙂'];
    const { stdout } = await exec(['printf', '[%s]', ...words]);
    expect(Buffer.from(stdout, 'latin1').toString()).toBe(words.map((word) => `[${word}]`).join(''));
  });

  test.runIf(process.platform === 'linux')('passes an argument that is not UTF-8', async () => {
    expect((await inShell(`"$@" exec -- printf %s "$(printf 'a\\377b')" </dev/null`)).stdout).toBe('a\xffb');
  });

  test('carries binary data both ways', async () => {
    const data = randomBytes(3 << 20);
    const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
    const { status, stdout } = await exec(['cat'], data);
    expect([status, digest(Buffer.from(stdout, 'latin1'))]).toEqual([0, digest(data)]);
  });

  test('ends with the command, though its input is endless and it leaves a process behind', async () => {
    expect(await inShell(`yes | "$@" exec sh -c 'sleep 1000 & head -n 1'`)).toMatchObject({ status: 0, stdout: 'y\n' });
  });

  test('ends quietly when its reader goes', async () => {
    const { stdout, stderr } = await inShell(`{ "$@" exec yes </dev/null; echo $? >&2; } | head -n 1`);
    expect([stdout, stderr]).toEqual(['y\n', '141\n']);
  });

  test('starts each run afresh, at the true date, with new random numbers', async () => {
    const probe = 'ls; touch left; head -c 16 /dev/urandom | md5sum; date +%s';
    const before = Math.floor(Date.now() / 1000);
    const [first, second] = [(await script(probe)).stdout.split('\n'), (await script(probe)).stdout.split('\n')];
    expect(second).toHaveLength(3);
    expect(second[0]).not.toBe(first[0]);
    expect(Number(second[1])).toBeGreaterThanOrEqual(before - 1);
  });

  test.each([
    { what: 'a missing program', args: ['nonesuch'], status: 127, says: /^nonesuch: No such file/ },
    { what: 'a file that is no program', args: ['/etc/passwd'], status: 126, says: /Permission denied/ },
    { what: 'a signal in the guest', args: ['sh', '-c', 'kill -SEGV $$'], status: 139, says: /^$/ },
    { what: 'a timeout', args: ['--timeout', '0.2', 'sleep', '1000'], status: 124, says: /^trente: timed out\n$/ },
    { what: 'a panic', args: ['sh', '-c', 'echo c >/proc/sysrq-trigger'], status: 125, says: /panicked: sysrq/ },
    { what: 'a power-off', args: ['poweroff', '-f'], status: 125, says: /powered off before/ },
    { what: 'the death of all', args: ['sh', '-c', 'echo i >/proc/sysrq-trigger; sleep 9'], status: 137, says: /^$/ },
    { what: 'a slow power-off', args: ['sh', '-c', 'poweroff; sleep 1000'], status: 125, says: /powered off before/ },
    { what: "the loss of the agent's port", args: ['sh', '-c', UNBIND], status: 125, says: /powered off before/ },
    { what: 'no command', args: [], status: 2, says: /missing required argument/ },
    { what: 'an option of run alone', args: ['--kernel', 'k', 'true'], status: 2, says: /unknown option/ },
  ])('$what gives status $status', async ({ args, status, says }) => {
    expect(await exec(args)).toEqual({ status, stdout: '', stderr: expect.stringMatching(says) });
  });

  test.each([
    'kill -9 -1',
    'kill -STOP -1',
    'kill -9 $PPID; kill -STOP $PPID',
    'killall -q -9 agent init',
    'trap "" TERM; killall5',
  ])('a command that runs `%s` goes on, and gives its output and status', async (line) => {
    expect(await script(`${line}; cat; exit 7`, 'alive')).toEqual({ status: 7, stdout: 'alive', stderr: '' });
  });

  test('has its network address from the start', async () => {
    const { status, stdout } = await exec(['--net', 'restricted', 'ifconfig', 'eth0']);
    expect([status, stdout]).toEqual([0, expect.stringContaining('10.0.2.15')]);
  });

  test.runIf(process.platform === 'linux')('an upload that its server never takes is a failure', async () => {
    const sockets: Socket[] = [];
    const server = createServer({ pauseOnConnect: true }, (socket) => sockets.push(socket)).listen(0, '127.0.0.1');
    onTestFinished(() => {
      for (const socket of sockets) socket.destroy();
      server.close();
    });
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    // More than the server's kernel takes, and less than ours does.
    const upload = `head -c 700000 /dev/zero >/tmp/f; nc host ${port} -e cat /tmp/f
      until ! grep -q '0202000A:.... 0[14] ' /proc/net/tcp; do sleep 0.1; done`;
    const { status, stderr } = await exec(['--allow-host-loopback', 'sh', '-c', upload]);
    expect([status, stderr]).toEqual([
      125,
      `trente: port ${port} of 127.0.0.1 did not take all that the guest sent it\n`,
    ]);
  });

  test('a signal ends it', async () => {
    const running = startTrente(['exec', 'sh', '-c', 'echo up; sleep 1000'], { env });
    await running.expect('up');
    running.child.kill('SIGTERM');
    expect((await running.exited).status).toBe(143);
  });

  test('replaces a damaged snapshot', async () => {
    await exec(['true']);
    const files = readdirSync(join(cache, 'exec')).map((name) => join(cache, 'exec', name));
    expect(files).toHaveLength(1);
    writeFileSync(files[0], readFileSync(files[0]).subarray(0, 100_000));
    expect(await exec(['echo', 'well'])).toEqual({ status: 0, stdout: 'well\n', stderr: '' });
  });
});

describe('with a shared folder', () => {
  test('runs a program that was cross-compiled on the host, in that folder', async () => {
    const folder = scratchFolder();
    const source =
      '#include <stdio.h>\nint main(void) { int n = 1; fprintf(fopen("out", "w"), "%d", *(char *)&n); return 3; }';
    writeFileSync(join(folder, 'endian'), await compile(source), { mode: 0o755 });
    expect(await exec(['--share', folder, '--', './endian'])).toEqual({ status: 3, stdout: '', stderr: '' });
    expect(readFileSync(join(folder, 'out'), 'utf8')).toBe('0');
  });

  test('the next run sees its own folder, and cannot write to a read-only one', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'only'), '');
    const result = await exec(['--share', `${folder},readonly`, '--', 'sh', '-c', 'ls; touch new']);
    expect(result).toEqual({ status: 1, stdout: 'only\n', stderr: expect.stringContaining('Read-only') });
    expect(existsSync(join(folder, 'new'))).toBe(false);
  });

  test('a missing folder is named', async () => {
    const { status, stderr } = await exec(['--share', join(scratchFolder(), 'gone'), 'true']);
    expect([status, stderr]).toEqual([125, expect.stringMatching(/^trente: .*gone.*\n$/)]);
  });
});
