import type { Readable, Writable } from 'node:stream';

/** Resolves when the stream has passed the bytes on, or has failed. */
export function writeTo(output: Writable, bytes: Uint8Array): Promise<void> {
  return new Promise((done) => output.write(bytes, () => done()));
}

/** Reads no further until `take` has finished with a chunk. Returns its own undoing. */
export function readFrom(input: Readable, take: (bytes: Uint8Array) => Promise<void>): () => void {
  let stopped = false;
  function onData(bytes: Uint8Array): void {
    input.pause();
    void take(bytes).then(() => stopped || input.resume());
  }
  input.on('data', onData).resume();
  return () => {
    stopped = true;
    input.off('data', onData).pause();
  };
}
