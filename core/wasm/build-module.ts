import { createMemory } from './create-memory';
import { FunctionBody } from './function-body';
import { type Callable, instantiate, ModuleBuilder, type Signature } from './module-builder';

const DRY_RUN = 0x7fff_ffff as never;

const standIns = new Map<Signature, Callable>();
let noMemory: WebAssembly.Memory | undefined;

/** V8 translates each function at its first call, on the caller's thread. */
export function buildLazily(builder: ModuleBuilder): WebAssembly.Module {
  return new WebAssembly.Module(builder.encode());
}

/**
 * Makes that first call here, for a module that another thread will run. Every argument is `DRY_RUN`, on which a function
 * must return before it touches memory: V8 catches a stray access by a signal, which not every program that embeds it handles.
 */
export function buildEagerly(builder: ModuleBuilder): WebAssembly.Module {
  const module = buildLazily(builder);
  const imports = Object.fromEntries(builder.imported.map(([name, signature]) => [name, standInFor(signature)]));
  for (const exported of instantiateAlone(module, imports)) exported(...Array<never>(exported.length).fill(DRY_RUN));
  return module;
}

function instantiateAlone(module: WebAssembly.Module, imports: object): Callable[] {
  noMemory ??= createMemory(0);
  return instantiate(module, { ...imports, memory: noMemory });
}

/** For a JavaScript function, V8 would compile a wrapper in each module. */
function standInFor(signature: Signature): Callable {
  let standIn = standIns.get(signature);
  if (standIn === undefined) {
    const builder = new ModuleBuilder();
    builder.define(signature, new FunctionBody(signature.parameters.length));
    standIns.set(signature, (standIn = instantiateAlone(buildLazily(builder), {})[0]));
  }
  return standIn;
}
