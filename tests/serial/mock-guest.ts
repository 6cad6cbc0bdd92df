import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { SerialPorts } from '../../host/serial/serial-ports';
import { WorkerWires } from '../../host/serial/worker-wires';
import { BridgeRig } from '../harness/serial';

export const PIECE_BYTES = 4096;

/** A guest's port 0 with no machine behind it, and a rig for its bridges. It reads only when it is asked to. */
export function mockGuest() {
  const ports = new SerialPorts();
  const wires = new WorkerWires((message) => ports.handle(message));
  ports.connect((message) => wires.handle(message));
  const wire = wires.wire(0);
  const rig = new BridgeRig(ports);
  let isOver = false;
  onTestFinished(() => {
    isOver = true;
    return rig.close();
  });

  async function write(data: Uint8Array | string) {
    const bytes = Buffer.from(data);
    for (let offset = 0; offset < bytes.length; offset += PIECE_BYTES) {
      while (wire.congested && !isOver) await sleep(1);
      wire.transmit(bytes.subarray(offset, offset + PIECE_BYTES));
      wires.flush();
    }
  }

  async function read(count: number) {
    const pieces: Uint8Array[] = [];
    for (let left = count; left > 0 && !isOver;) {
      const piece = wire.receive(left);
      pieces.push(piece);
      left -= piece.length;
      wires.flush();
      if (piece.length === 0) await sleep(1);
    }
    return Buffer.concat(pieces);
  }

  return {
    ports,
    hub: ports.hub(0),
    wire,
    rig,
    write,
    read,
    readText: async (count: number) => String(await read(count)),
  };
}
