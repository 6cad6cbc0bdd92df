/** Turns an order into a module. It needs nothing of the machine, and so can run on any thread. */
import { rowsOf } from '../chipset/rows';
import type { Chips } from '../cpu/chips';
import { Decoder } from '../cpu/decoder';
import type { Instruction } from '../cpu/instruction';
import { CPU_MODELS } from '../cpu/models';
import { FPU_MODELS } from '../fpu/models';
import { PAGE_BYTES } from '../memory/layout';
import { buildLazily } from '../wasm/build-module';
import { ModuleBuilder } from '../wasm/module-builder';
import { type Block, type CodeSource, findBlocks, offsetAfter, REGION_INSTRUCTIONS } from './blocks';
import type { Delivery, MadeRegion, ModuleMaker, Order, PageCopy } from './order';
import { compileRegion } from './region-compiler';
import { isDelayLoop } from './stepper/delay-loop';

/** The hottest region waits for the whole module, so that takes in no more past this size. */
const MODULE_INSTRUCTIONS = 320;

const decoders = new Map<string, Decoder>();

/** The guest waits meanwhile. */
export const makeAtOnce: ModuleMaker = (order) => {
  const delivery = makeModule(order);
  return () => delivery;
};

export function makeModule({ chips, margin, seeds }: Order, build = buildLazily): Delivery {
  const workshop = { model: CPU_MODELS[chips.cpu], fpu: FPU_MODELS[chips.fpu], module: new ModuleBuilder() };
  const decoder = decoderFor(chips);
  const regions: MadeRegion[] = [];
  let instructions = 0;
  let taken = 0;
  while (taken < seeds.length && instructions < MODULE_INSTRUCTIONS) {
    const { page, offset, supervisor } = seeds[taken++];
    if (regions.some(({ seed, extents }) => seeds[seed].page === page && extents.some(([start]) => start === offset)))
      continue;
    const blocks = findBlocks(sourceOf(page, decoder), offset, supervisor, Math.ceil(margin / 2));
    const size = [...blocks.values()].reduce((sum, block) => sum + block.steps.length, 0);
    // A large region gets a module of its own, once it is the most urgent.
    if (instructions + size > REGION_INSTRUCTIONS) break;
    const seed = blocks.get(offset);
    if (seed === undefined) continue;
    const wordsBeyond = page.straddler?.wordsBeyond ?? [];
    const entries = compileRegion(workshop, { blocks, seed, supervisor, wordsBeyond, margin });
    regions.push({ seed: taken - 1, entries, extents: [...blocks.values()].map(extentOf), instructions: size });
    for (const start of blocks.keys()) page.wanted[start >> 1] = 1;
    instructions += size;
  }
  return { taken, regions, module: regions.length > 0 ? build(workshop.module) : undefined };
}

function decoderFor(chips: Chips): Decoder {
  const key = `${chips.cpu} ${chips.mmu} ${chips.fpu}`;
  const decoder = decoders.get(key) ?? new Decoder(rowsOf(chips));
  decoders.set(key, decoder);
  return decoder;
}

function extentOf({ offset, steps }: Block): [number, number] {
  return [offset, Math.min(offsetAfter(steps[steps.length - 1]), PAGE_BYTES)];
}

function sourceOf({ bytes, wanted, straddler }: PageCopy, decoder: Decoder): CodeSource {
  const inPage = (offset: number): boolean => offset >= 0 && offset < PAGE_BYTES;
  const wordAt = (offset: number): number =>
    inPage(offset)
      ? (bytes[PAGE_BYTES - 1 - offset] << 8) | bytes[PAGE_BYTES - 2 - offset]
      : (straddler?.wordsBeyond[(offset - PAGE_BYTES) >> 1] ?? 0);
  return {
    isWanted: (offset) => inPage(offset) && wanted[offset >> 1] !== 0,
    instructionAt(offset): Instruction | undefined {
      if (!inPage(offset)) return undefined;
      const instruction = decoder.decode((at) => wordAt(offset + at));
      // What lies in the next page is known only for the instruction that has run across.
      if (offset + instruction.length > PAGE_BYTES) return offset === straddler?.offset ? instruction : undefined;
      return inPage(offset + 2) && isDelayLoop(instruction.opcode, wordAt(offset + 2)) ? undefined : instruction;
    },
  };
}
