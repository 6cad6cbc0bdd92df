/** Deliberate one-line faults, many of a kind that other emulators have shipped. */

export interface Mutation {
  readonly fault: string;
  readonly file: string;
  /** Text that the file holds once, and what takes its place. */
  readonly change: readonly [sound: string, faulty: string];
  /** A file of `npm test` that must fail. */
  readonly test: string;
}

const INSTRUCTIONS = 'core/cpu/instructions/instructions.test.ts';
const EXCEPTIONS = 'core/cpu/exceptions/exceptions.test.ts';
const BUS_FAULTS = 'core/cpu/exceptions/bus-fault-frames.test.ts';
const TABLE_SEARCH = 'core/mmu/table-search.test.ts';
const MMU = 'core/mmu/paged-mmu.test.ts';
const FPU_ARITHMETIC = 'core/fpu/arithmetic.test.ts';
const FPU_INSTRUCTIONS = 'core/fpu/instructions.test.ts';

export const MUTATIONS: readonly Mutation[] = [
  {
    fault: 'A bit field never reaches a fifth byte',
    file: 'core/cpu/instructions/bit-field.ts',
    change: ['field.fifth = bytes === 5 ?', 'field.fifth = bytes === 6 ?'],
    test: INSTRUCTIONS,
  },
  {
    fault: 'ADDX sets Z',
    file: 'core/cpu/instructions/arithmetic.ts',
    change: ['result === 0 && flags.zero', 'result === 0'],
    test: INSTRUCTIONS,
  },
  {
    fault: 'A byte steps the stack pointer by one',
    file: 'core/cpu/cpu.ts',
    change: ['register === Slot.Sp ? 2 : bytes', 'register === Slot.Sp ? 1 : bytes'],
    test: INSTRUCTIONS,
  },
  {
    fault: 'The table hides that NBCD reads Z',
    file: 'core/cpu/table/arithmetic.ts',
    change: [
      "reads: 'XZ', writes: 'XNZVC', execute: negateDecimal",
      "reads: 'X', writes: 'XNZVC', execute: negateDecimal",
    ],
    test: 'core/cpu/table/flags.test.ts',
  },
  {
    fault: 'An interrupt leaves the processor in the master state',
    file: 'core/cpu/exceptions/exceptions.ts',
    change: ['slots[Slot.SystemByte] & ~SR_MASTER', 'slots[Slot.SystemByte]'],
    test: EXCEPTIONS,
  },
  {
    fault: 'Level 7 has no edge',
    file: 'core/cpu/sequencer.ts',
    change: ['level === NMI_LEVEL ? NMI_EDGE : level', 'level'],
    test: EXCEPTIONS,
  },
  {
    fault: 'A cycle that the handler has made is made again',
    file: 'core/cpu/exceptions/bus-fault-frames.ts',
    change: [
      'if ((status & SSW_DATA_FAULT) !== 0) journal.handled',
      'if ((status & SSW_LOCKED) === 0) journal.handled',
    ],
    test: BUS_FAULTS,
  },
  {
    fault: 'An instruction that goes on after a fault steps (An)+ twice',
    file: 'core/cpu/exceptions/bus-fault-frames.ts',
    change: ['frame[REGISTER_STEPS] = journal.registerSteps', 'frame[REGISTER_STEPS] = 0'],
    test: BUS_FAULTS,
  },
  {
    fault: 'MOVEM begins again after a fault',
    file: 'core/cpu/exceptions/bus-fault-frames.ts',
    change: ['(progress << 24) | (journal.step << 16)', '(progress << 24)'],
    test: 'tests/cpu/faults.test.ts',
  },
  {
    fault: 'MOVES writes in the space of SFC',
    file: 'core/cpu/instructions/system.ts',
    change: ['writeIn(cpu.slots[Slot.Dfc]', 'writeIn(cpu.slots[Slot.Sfc]'],
    test: BUS_FAULTS,
  },
  {
    fault: 'M is not set through an entry that a read loaded',
    file: 'core/mmu/paged-mmu.ts',
    change: ['this.loadEntry(slot, address, space, true)', 'this.loadEntry(slot, address, space, false)'],
    test: TABLE_SEARCH,
  },
  {
    fault: 'An indirect descriptor’s address bits count as status',
    file: 'core/mmu/table-search.ts',
    change: ['(inPageTable || this.type === DescriptorType.Invalid)', '(this.type === DescriptorType.Invalid)'],
    test: TABLE_SEARCH,
  },
  {
    fault: 'Function-code lookup is ignored',
    file: 'core/mmu/table-search.ts',
    change: ['!== 0 ? FUNCTION_CODE_FIELD : 0', '!== 0 ? 0 : 0'],
    test: TABLE_SEARCH,
  },
  {
    fault: 'An upper limit shuts out its own index',
    file: 'core/mmu/table-search.ts',
    change: ['index <= limit', 'index < limit'],
    test: TABLE_SEARCH,
  },
  {
    fault: 'A read-modify-write counts as a write for a transparent register',
    file: 'core/mmu/control-registers.ts',
    change: [
      'access === ((tt & TT_READ) !== 0 ? Access.Read : Access.Write)',
      '(access === Access.Read) === ((tt & TT_READ) !== 0)',
    ],
    test: MMU,
  },
  {
    fault: 'PFLUSH leaves a page’s write translation',
    file: 'core/cpu/translation-cache.ts',
    change: [
      'if (this.longs[index + TABLE_LONGS] !== 0) this.set(',
      'if (this.longs[index + TABLE_LONGS] === 0) this.set(',
    ],
    test: MMU,
  },
  {
    fault: 'FMOD rounds like FREM',
    file: 'core/fpu/assembly/remainder.ts',
    change: ['reduce(target, source, false)', 'reduce(target, source, true)'],
    test: FPU_ARITHMETIC,
  },
  {
    fault: 'FCMP orders negative numbers by their magnitudes',
    file: 'core/fpu/assembly/comparison.ts',
    change: ['signCondition(signA) ^ (smaller * CC_NEGATIVE)', 'smaller * CC_NEGATIVE'],
    test: FPU_ARITHMETIC,
  },
  {
    fault: 'An unordered comparison raises no BSUN',
    file: 'core/fpu/assembly/comparison.ts',
    change: ['if (predicate & SIGNALS) raise(BSUN)', 'if (predicate & SIGNALS) raise(0)'],
    test: FPU_ARITHMETIC,
  },
  {
    fault: 'FMOVEM takes its registers in the wrong order',
    file: 'core/fpu/command.ts',
    change: ['? ASCENDING : DESCENDING', '? DESCENDING : ASCENDING'],
    test: FPU_INSTRUCTIONS,
  },
];
