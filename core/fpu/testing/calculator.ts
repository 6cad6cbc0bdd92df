import { Arena } from '../../memory/arena';
import { OPERATION_BY_OPMODE } from '../arithmetic';
import { fpRegister } from '../command';
import { Fpu } from '../fpu';
import { fpcrOf, longsOf, statusOf, textOfLongs, type Value } from './notation';

const { memory } = new Arena(4096);

/** An FPU with no processor: `source` is in FP1 and `target` in FP0. */
export function fpuWith(source: Value, target: Value = 'nan', mode?: string): Fpu {
  const fpu = new Fpu(memory, '68881');
  fpu.fpcr = fpcrOf(mode);
  fpu.writeLongs(fpRegister(0), longsOf(target));
  fpu.writeLongs(fpRegister(1), longsOf(source));
  return fpu;
}

export function outcomeOf(fpu: Fpu) {
  return { result: textOfLongs(fpu.read(fpRegister(0))), ...statusOf(fpu.fpsr) };
}

export function calculate(mnemonic: string, source: Value, target?: Value, mode?: string) {
  const fpu = fpuWith(source, target, mode);
  const [opmode] = [...OPERATION_BY_OPMODE].find(([, row]) => row.mnemonic === mnemonic)!;
  fpu.operations[opmode](fpRegister(0), fpRegister(1));
  return outcomeOf(fpu);
}
