/** Brings objdump's MIT syntax and our Motorola syntax to one spelling, so that only what they say is compared. */

export const ILLEGAL_TEXT = 'illegal encoding';

const LISTED = [...'da'].flatMap((kind) => [...'01234567'].map((digit) => kind + digit));
const LISTED_FP = [...'01234567'].map((digit) => `fp${digit}`);

function number(text: string, radix: 10 | 16): number {
  const digits = text.replace(/^-?(\$|0x)?/, '');
  const magnitude = BigInt(radix === 16 ? `0x${digits}` : digits);
  return Number(BigInt.asIntN(32, text.startsWith('-') ? -magnitude : magnitude));
}

function expandRange(_range: string, first: string, last: string): string {
  const names = first.startsWith('fp') ? LISTED_FP : LISTED;
  return names.slice(names.indexOf(first), names.indexOf(last) + 1).join('/');
}

/** Splits at the commas that no bracket holds. */
function operandsOf(text: string): string[] {
  return text.match(/(?:\([^)]*\)|[^,(])+/g) ?? [];
}

function spell(mnemonic: string, operands: readonly string[]): string {
  const real = /^f\w+[sdxp]$/.test(mnemonic) && !mnemonic.startsWith('fmovecr');
  const spelt = operands.map((operand) => {
    // objdump rounds a real number to a few decimal digits.
    if (operand.startsWith('#') && real) return 'real';
    // Either may show a word of data with a sign, or without.
    if (/^#?-?\d+$/.test(operand)) return `${number(operand.replace('#', ''), 10)}`.replace(/^\d{5}$/, signedWord);
    return operand
      .replace(/(\w+)-(\w+)/g, expandRange)
      .split('/')
      .sort()
      .join('/');
  });
  // One leaves out the size of a bit operation, which its operand implies.
  const name = mnemonic.replace(/^(btst|bchg|bclr|bset)[bl]$/, '$1');
  return `${name} ${spelt.join()}`.trim();
}

function signedWord(digits: string): string {
  return Number(digits) <= 0xffff ? `${(Number(digits) << 16) >> 16}` : digits;
}

function mitOperand(operand: string, isIndexed: boolean): string {
  if (/^0x\w+$/.test(operand)) return `(${number(operand, 16)})`;
  const match = /^(\w*)@(?:([+-])|\(([^)]*)\)(?:@\(([^)]*)\))?)?$/.exec(operand);
  if (!match) return operand;
  const [, base, step, inner, outer] = match;
  if (inner === undefined) return step === '-' ? `-(${base})` : `(${base})${step ?? ''}`;
  if (/^[da]\d$/.test(inner) && base === '') return `(${inner})`;
  // objdump gives the displacement of (d16,An) in decimal. A full extension word with no index looks the same, in hexadecimal.
  if (/^a\d$/.test(base) && outer === undefined && /^-?\d+$/.test(inner) && !isIndexed) return `(${inner},${base})`;
  const parts = (text: string): [number, string[]] => {
    const [displacement, ...index] = text.split(',');
    return [number(displacement, 16), index.map((each) => each.replace(':', '.').replace(':', '*'))];
  };
  const [displacement, index] = parts(inner);
  const inside = [displacement, base, ...index].filter((part) => part !== '').join();
  if (outer === undefined) return `(${inside})`;
  const [outerDisplacement, outerIndex] = parts(outer);
  return `(${[`[${inside}]`, ...outerIndex, outerDisplacement].join()})`;
}

/** `indexed` tells, for each operand in memory, whether it has an index word. */
export function fromMit(text: string, indexed: readonly boolean[]): string {
  if (text.startsWith('.short')) return ILLEGAL_TEXT;
  const plain = text
    .replace(/%fp\b/g, 'a6')
    .replace(/%sp\b/g, 'a7')
    .replaceAll('%', '')
    .replace(/\bpsr\b/, 'mmusr')
    .replace(/^(div[us]l)l (.*),(d\d),\3$/, '$1 $2,$3');
  const [mnemonic, operands = ''] = plain.split(' ');
  const name = mnemonic.replace(/^(b(?:ra|sr|hi|ls|cc|cs|ne|eq|vc|vs|pl|mi|ge|lt|gt|le))s$/, '$1b');
  if (name === 'movec') return spell(name, operands.replace(/0x\w+/, (code) => `${Number(code)}`).split(','));
  const left = [...indexed];
  const convert = (operand: string): string => mitOperand(operand, /@|^0x/.test(operand) && left.shift() === true);
  return spell(name, operandsOf(operands.replace(/\{(.*)\}/, ',$1')).map(convert));
}

export function fromMotorola(text: string): string {
  if (text.startsWith('dc.w')) return ILLEGAL_TEXT;
  const [mnemonic, operands = ''] = text.replace(/\bsp\b/g, 'a7').split(' ');
  const decimal = operands
    .replace(/:32\}/, ':0}')
    .replace(/[{:]/g, ',')
    .replace('}', '')
    .replace(/(^|,)(\$\w+)$/, mnemonic === 'movec' ? '$&' : '$1($2)')
    .replace(/-?\$\w+/g, (digits) => `${number(digits, 16)}`);
  return spell(mnemonic.replace('.', '').replace(/^(fb\w+)w$/, '$1'), operandsOf(decimal));
}
