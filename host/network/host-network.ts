import type { MxData, SrvData } from 'dns-packet';
import type { TransitStream } from '../delivery';

/** A TCP connection of the host: as much of `net.Socket` as the network uses. */
export interface Stream extends TransitStream {
  readonly remoteAddress?: string;
  write(bytes: Uint8Array, written: () => void): void;
  end(): void;
  pause(): void;
  resume(): void;
  destroy(): void;
  resetAndDestroy(): void;
  on(event: 'connect' | 'end' | 'error', listener: () => void): void;
  on(event: 'data', listener: (bytes: Buffer) => void): void;
}

export interface Listener {
  readonly port: number;
  close(): void;
}

export interface DatagramSocket {
  send(bytes: Uint8Array, address: string, port: number): void;
  close(): void;
}

export type DatagramHandler = (bytes: Buffer, address: string, port: number) => void;

export const RECORD_TYPES = ['A', 'CNAME', 'MX', 'NS', 'PTR', 'SRV', 'TXT'] as const;
export type RecordType = (typeof RECORD_TYPES)[number];
export type RecordData = string | string[] | MxData | SrvData;

/** Every way in which the guest's network touches the host's. Nothing else opens a socket or asks for a name. */
export interface HostNetwork {
  connect(address: string, port: number): Stream;
  /** A socket for talking to `address`. */
  openDatagrams(address: string, onDatagram: DatagramHandler): DatagramSocket;
  /** On loopback, as is the next. */
  listen(port: number, onStream: (stream: Stream) => void): Promise<Listener>;
  listenForDatagrams(port: number, onDatagram: DatagramHandler): Promise<DatagramSocket & Listener>;
  /** Rejects with the codes of `node:dns`. */
  resolve(name: string, type: RecordType): Promise<RecordData[]>;
  ownAddresses(): string[];
}
