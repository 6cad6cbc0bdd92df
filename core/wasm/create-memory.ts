const REFUSED =
  'The host refused the address space for the machine, which reserves about 20 GiB and uses little of it. ' +
  'Lift any limit on it with "ulimit -v unlimited", or set NODE_OPTIONS=--disable-wasm-trap-handler to run slowly within the limit.';

/** Of a fixed size. Whatever that is, V8 reserves some 10 GiB of addresses for it, so as to check no bounds. */
export function createMemory(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (cause) {
    throw cause instanceof RangeError && cause.message.includes('allocate') ? new Error(REFUSED, { cause }) : cause;
  }
}
