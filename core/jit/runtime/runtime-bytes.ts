import { fromBase64 } from '../../wasm/base64';
import { RUNTIME_WASM } from './runtime-wasm.generated';

/** A bundle for Node reads them from a file instead: see `build/bundle.ts`. */
export function runtimeBytes(): Uint8Array<ArrayBuffer> {
  return fromBase64(RUNTIME_WASM);
}
