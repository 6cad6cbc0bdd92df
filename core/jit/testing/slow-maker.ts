import { buildEagerly } from '../../wasm/build-module';
import { makeModule } from '../make-module';
import type { Delivery, ModuleMaker } from '../order';

/** Makes modules as the compiler's thread does, and keeps each back until `isReady` says otherwise. */
export function makeWhen(isReady: (polls: number) => boolean): ModuleMaker {
  return (order) => {
    const delivery: Delivery = makeModule(order, buildEagerly);
    let polls = 0;
    return () => (isReady(++polls) ? delivery : undefined);
  };
}
