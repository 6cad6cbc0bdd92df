import { Bytes } from './bytes';
import type { FunctionBody, Type } from './function-body';
import { Op } from './values';

export interface Signature {
  readonly parameters: readonly Type[];
  readonly results: readonly Type[];
}

enum Section {
  Custom = 0,
  Types = 1,
  Imports = 2,
  Functions = 3,
  Exports = 7,
  Elements = 9,
  Code = 10,
  Data = 11,
}

enum Kind {
  Function,
  Table,
  Memory,
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const NO_LIMITS = [0, 0];
const HAS_MAXIMUM = 1;
const ACTIVE = 0;
const END = 0x0b;
const UNLIKELY = [1, 0];

/** Any function that a module can import. */
export type Callable = (...values: never[]) => unknown;

interface Definition {
  readonly type: number;
  readonly body: FunctionBody;
  readonly inTable: boolean;
}

/** Builds a module that imports a memory, and perhaps a table. */
export class ModuleBuilder {
  private readonly signatures: Signature[] = [];
  private readonly imports: { readonly type: number; readonly name: string }[] = [];
  private readonly definitions: Definition[] = [];
  private readonly data: { readonly offset: number; readonly bytes: Uint8Array }[] = [];

  constructor(private readonly tablePlaces: number = 0) {}

  typeOf(signature: Signature): number {
    const index = this.signatures.indexOf(signature);
    return index >= 0 ? index : this.signatures.push(signature) - 1;
  }

  /** Gives the function's index. Defined functions are numbered on from the last import. */
  import(name: string, signature: Signature): number {
    const index = this.imports.findIndex((known) => known.name === name);
    return index >= 0 ? index : this.imports.push({ type: this.typeOf(signature), name }) - 1;
  }

  /** The signatures of the imported functions, by their names. */
  get imported(): [name: string, signature: Signature][] {
    return this.imports.map(({ name, type }) => [name, this.signatures[type]]);
  }

  /** It is exported. */
  define(signature: Signature, body: FunctionBody): void {
    this.definitions.push({ type: this.typeOf(signature), body, inTable: false });
  }

  /** It takes the table's next place, from 0. */
  defineInTable(signature: Signature, body: FunctionBody): void {
    this.definitions.push({ type: this.typeOf(signature), body, inTable: true });
  }

  fillMemory(offset: number, bytes: Uint8Array): void {
    this.data.push({ offset, bytes });
  }

  encode(): Uint8Array<ArrayBuffer> {
    const { signatures, imports, definitions } = this;
    const module = new Bytes();
    const part = new Bytes();
    const section = <Item>(id: Section, items: readonly Item[], write: (item: Item, index: number) => void): void => {
      part.unsigned(items.length);
      items.forEach(write);
      module.byte(id);
      module.vector(part.contents);
      part.length = 0;
    };
    module.append(HEADER);

    section(Section.Types, signatures, ({ parameters, results }) => {
      part.byte(FUNCTION_TYPE);
      part.vector(parameters);
      part.vector(results);
    });
    const described: [string, ArrayLike<number>][] = imports.map(({ type, name }) => [name, [Kind.Function, type]]);
    described.push(['memory', [Kind.Memory, ...NO_LIMITS]]);
    if (this.tablePlaces > 0) described.push(['table', describeTable(this.tablePlaces)]);
    section(Section.Imports, described, ([name, description]) => {
      part.name('');
      part.name(name);
      part.append(description);
    });
    section(Section.Functions, definitions, ({ type }) => part.unsigned(type));
    const indexes = (inTable: boolean): number[] =>
      [...definitions.keys()].filter((index) => definitions[index].inTable === inTable);
    const beginSegment = (offset: number): void => {
      part.append([ACTIVE, Op.Const]);
      part.signed(offset);
      part.byte(END);
    };
    section(Section.Exports, indexes(false), (index) => {
      part.name(`${index}`);
      part.byte(Kind.Function);
      part.unsigned(imports.length + index);
    });
    section(Section.Elements, this.tablePlaces > 0 ? [indexes(true)] : [], (elements) => {
      beginSegment(0);
      part.unsigned(elements.length);
      for (const index of elements) part.unsigned(imports.length + index);
    });
    part.name('metadata.code.branch_hint');
    section(Section.Custom, definitions, ({ body }, index) => {
      part.unsigned(imports.length + index);
      part.unsigned(body.rareBranches.length);
      const start = declarationsOf(body).length;
      for (const offset of body.rareBranches) {
        part.unsigned(start + offset);
        part.append(UNLIKELY);
      }
    });
    section(Section.Code, definitions, ({ body }) => {
      const [declarations, statements] = [declarationsOf(body), body.finish()];
      part.unsigned(declarations.length + statements.length);
      part.append(declarations);
      part.append(statements);
    });
    section(Section.Data, this.data, ({ offset, bytes }) => {
      beginSegment(offset);
      part.vector(bytes);
    });
    return module.contents;
  }
}

/** Takes functions by their names, `memory`, and perhaps `table`. Gives the exported functions, in order. */
export function instantiate(module: WebAssembly.Module, imports: object): Callable[] {
  return Object.values(new WebAssembly.Instance(module, { '': imports } as never).exports) as Callable[];
}

/** V8 checks an index against a constant if the size is fixed. */
function describeTable(places: number): Uint8Array {
  const bytes = new Bytes();
  bytes.append([Kind.Table, FUNCTION_REFERENCE, HAS_MAXIMUM]);
  bytes.unsigned(places);
  bytes.unsigned(places);
  return bytes.contents;
}

/** For fewer than 128 locals. */
function declarationsOf({ locals }: FunctionBody): number[] {
  const bytes = [locals.length];
  for (const type of locals) bytes.push(1, type);
  return bytes;
}
