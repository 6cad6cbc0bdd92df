import { BOARD_DESCRIPTIONS } from '../../core/boards';
import { CallStream } from '../network/call-stream';
import { ANY_PORT, DEFAULT_NETWORK, type Forward, type NetworkSettings } from '../network/settings';
import { openNetwork } from '../network/user-network';
import type { Feature, WorkerContext } from './feature';

/** For a card that comes with a snapshot, though the user wants none: its old connections must still be reset. */
const DEAD_END: NetworkSettings = { ...DEFAULT_NETWORK, mode: 'restricted' };

export async function networkFeature(context: WorkerContext): Promise<Feature> {
  const { config, wake, notify, emit } = context;
  const settings = config.network.mode === 'none' ? DEAD_END : config.network;
  const announce = ({ protocol, hostPort, guestPort }: Forward, port: number): void => {
    if (hostPort === ANY_PORT) notify(`${protocol.toUpperCase()} port ${port} leads to the guest's port ${guestPort}`);
  };
  const network = await openNetwork({
    settings,
    mac: BOARD_DESCRIPTIONS[config.hardware.board].mac,
    onFrame: wake,
    onLoss: ({ message, isFinished }) => emit(isFinished ? 'uploadLost' : 'notice', message),
  });
  network.forwards.all.forEach(({ hostPort }, index) => announce(settings.forwards[index], hostPort));
  const calls = new Map<number, CallStream>();
  const checkCard = (): void => {
    if (context.machine.hardware.mac === undefined) throw new Error('The machine is running with no network');
  };
  return {
    requests: {
      forwards: () => network.forwards.all,
      async setForwards(forwards) {
        if (forwards.length > 0) checkCard();
        await network.forwards.match(forwards, announce);
        return network.forwards.all;
      },
      callGuest({ call, port, lasting }) {
        checkCard();
        const stream = new CallStream((event) => emit('callFromGuest', { ...event, call }));
        calls.set(call, stream);
        stream.once('close', () => calls.delete(call));
        return network.call(port, stream, lasting);
      },
      abandonUploads: () => network.uploads.abandon(),
      callToGuest: (message) => calls.get(message.call)?.handle(message),
    },
    backends({ mac }) {
      if (mac !== undefined) return { network };
      if (network.forwards.all.length > 0) notify('the snapshot has no network card, so no port is forwarded');
      return {};
    },
    close: () => network.close(),
  };
}
