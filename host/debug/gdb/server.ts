import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { NO_TRAPS } from '../../../core/debug/debugger';
import type { Stop } from '../../../core/debug/types';
import { messageOf, reasonOf } from '../../errors';
import type { DebugControl } from '../debug-control';
import { obey, stopReply } from './commands';
import { frame, INTERRUPT, LONGEST_PACKET, PacketReader } from './packets';

const LOOPBACK = '127.0.0.1';
const MOST_CONNECTIONS = 8;
/** GDB reads each reply before it asks again. */
const MOST_UNREAD_BYTES = 64 * LONGEST_PACKET;

/** Serves one GDB at a time. A connection takes hold of the machine with its first good packet. */
export class GdbServer {
  private readonly server = createServer({ noDelay: true }, (socket) => this.accept(socket));
  private readonly sockets = new Set<Socket>();
  private isOpen = false;
  private attached: Socket | undefined;
  /** GDB has let the machine run, and waits to hear that it has stopped. */
  private waiting = false;

  constructor(
    private readonly control: DebugControl,
    private readonly notify: (notice: string) => void,
  ) {
    this.server.maxConnections = MOST_CONNECTIONS;
  }

  async listen(port: number): Promise<void> {
    await once(this.server.listen(port, LOOPBACK), 'listening').catch((error: unknown) => {
      throw new Error(`cannot listen for GDB on port ${port}: ${reasonOf(error)}`, { cause: error });
    });
  }

  /** There is a machine now. Connections that came earlier have waited for it. */
  open(): void {
    this.isOpen = true;
    for (const socket of this.sockets) socket.resume();
    this.notify(`in GDB, give: target remote ${LOOPBACK}:${(this.server.address() as AddressInfo).port}`);
  }

  stopped(stop: Stop | undefined): void {
    if (this.waiting) this.attached?.write(frame(stopReply(stop)), 'latin1');
    this.waiting = false;
  }

  close(): void {
    const { attached } = this;
    this.attached = undefined;
    // As a program that has exited, so that GDB does not report a lost connection.
    if (this.waiting) attached?.write(frame('W00'), 'latin1');
    for (const socket of this.sockets) socket.destroySoon();
    this.server.close();
  }

  private accept(socket: Socket): void {
    const reader = new PacketReader();
    this.sockets.add(socket);
    socket.setEncoding('latin1');
    socket.on('data', (chunk: string) => {
      try {
        for (const packet of reader.read(chunk)) if (socket.writable) this.serve(socket, packet);
      } catch (error) {
        this.notify(`a connection to the GDB port was dropped: ${messageOf(error)}`);
        socket.destroy();
      }
    });
    if (!this.isOpen) socket.pause();
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      this.sockets.delete(socket);
      this.detach(socket);
    });
  }

  private serve(socket: Socket, packet: string): void {
    if (this.attached !== undefined && this.attached !== socket) throw new Error('another debugger is attached');
    if (socket.writableLength > MOST_UNREAD_BYTES) throw new Error('it does not read its replies');
    if (this.attached === undefined || packet === INTERRUPT) this.control.pause();
    this.attached = socket;
    if (packet === INTERRUPT) return this.stopped(undefined);
    if (/^(D|k$|vKill)/.test(packet)) {
      socket.end(packet === 'k' ? '+' : `+${frame('OK')}`);
      return this.detach(socket);
    }
    const reply = obey(this.control, packet);
    this.waiting = reply === undefined;
    socket.write(reply === undefined ? '+' : `+${frame(reply)}`, 'latin1');
  }

  /** However GDB leaves, the guest runs on. */
  private detach(socket: Socket): void {
    if (this.attached !== socket) return;
    this.attached = undefined;
    this.waiting = false;
    this.control.changeTraps('gdb', NO_TRAPS);
    this.control.resume();
  }
}
