import {
  findNodeAtLocation,
  getNodeValue,
  type JSONVisitor,
  type Node,
  parseTree,
  printParseErrorCode,
  visit,
} from 'jsonc-parser';
import { checkSettings, type Fault, type KeyPath, quote, spellPath } from './check';
import { DEEPEST_NESTING, LONGEST_TEXT, MOST_PROBLEMS, MOST_VALUES } from './limits';
import { MachineFileError, type Problem } from './problems';
import { FORMAT_VERSION, type MachineSettings } from './schema';
import { lineAt } from './text';

const OPTIONS = { allowTrailingComma: true };

const SYNTAX_PROBLEMS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'keys and text go in straight double quotes',
  InvalidNumberFormat: 'this is not a number',
  PropertyNameExpected: 'a key in double quotes is missing',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'there is more after the closing }',
  UnexpectedEndOfComment: 'a comment is not closed',
  UnexpectedEndOfString: 'a closing quote is missing',
  InvalidEscapeCharacter: 'a backslash must be doubled, or written as / in a path',
  InvalidUnicode: 'a backslash must be doubled, or written as / in a path',
  InvalidCharacter: 'text must not hold a tab or another control character',
};

/** Reads JSON with comments and trailing commas. Throws a `MachineFileError` that lists each problem with its line. */
export function parseSettings(text: string, file: string): MachineSettings {
  const root = parseJson(text, file);
  const locate = ({ path, message }: Fault): Problem => ({ line: lineAt(text, offsetOf(root, path)), message });
  const { version = FORMAT_VERSION, $schema, ...keys } = getNodeValue(root) as Record<string, unknown>;
  if (version !== FORMAT_VERSION) throw new MachineFileError(file, [locate(versionFault(version))]);
  const { settings, faults } = checkSettings(keys);
  if ($schema !== undefined && typeof $schema !== 'string') {
    faults.push({ path: ['$schema'], message: '"$schema" must be text' });
  }
  const repeats = repeatedKeys(root, [])
    .slice(0, MOST_PROBLEMS)
    .map(({ node, path }) => ({
      line: lineAt(text, node.offset),
      message: `${quote(spellPath(path))} is given twice`,
    }));
  const problems = [...repeats, ...faults.slice(0, MOST_PROBLEMS).map(locate)];
  problems.sort((a, b) => Number(a.line) - Number(b.line));
  if (!settings || problems.length > 0) throw new MachineFileError(file, problems.slice(0, MOST_PROBLEMS));
  return settings;
}

function parseJson(text: string, file: string): Node {
  const fail = (offset: number, message: string): never => {
    throw new MachineFileError(file, [{ line: lineAt(text, offset), message }]);
  };
  if (text.trim() === '') fail(0, 'the file is empty');
  checkSyntax(text, fail);
  const root = parseTree(text, [], OPTIONS);
  return root?.type === 'object' ? root : fail(root?.offset ?? 0, 'a machine file is a JSON object, from { to }');
}

/** Stops at the first error, since later ones mostly follow from it, and before anything is built of too large a file. */
function checkSyntax(text: string, fail: (offset: number, message: string) => never): void {
  let [depth, values] = [0, 0];
  const count = (offset: number): void => {
    if (++values > MOST_VALUES) fail(offset, `the file has too many values: the limit is ${MOST_VALUES}`);
  };
  const enter = (offset: number): void => {
    count(offset);
    if (++depth > DEEPEST_NESTING)
      fail(offset, `the file is nested too deeply: the limit is ${DEEPEST_NESTING} levels`);
  };
  const measure = (value: unknown, offset: number): void => {
    if (String(value).length > LONGEST_TEXT)
      fail(offset, `this text is too long: the limit is ${LONGEST_TEXT} characters`);
  };
  const leave = (): void => void depth--;
  const visitor: JSONVisitor = {
    onObjectBegin: enter,
    onArrayBegin: enter,
    onObjectEnd: leave,
    onArrayEnd: leave,
    onObjectProperty: measure,
    onLiteralValue(value, offset) {
      count(offset);
      measure(value, offset);
    },
    onError(error, offset, length) {
      const code = printParseErrorCode(error);
      const culprit = code === 'InvalidSymbol' ? `${quote(text.slice(offset, offset + length))} is not JSON: ` : '';
      fail(offset, culprit + (SYNTAX_PROBLEMS[code] ?? 'this is not JSON'));
    },
  };
  visit(text, visitor, OPTIONS);
}

function versionFault(version: unknown): Fault {
  const message =
    typeof version === 'number' && version > FORMAT_VERSION
      ? `"version" is ${version}: the file comes from a newer Trente, and this one reads version ${FORMAT_VERSION}`
      : `"version" must be ${FORMAT_VERSION}, not ${quote(version)}`;
  return { path: ['version'], message };
}

/** Where a key stands, or what should hold it. */
function offsetOf(root: Node, path: KeyPath): number {
  const node = findNodeAtLocation(root, [...path]);
  if (!node) return offsetOf(root, path.slice(0, -1));
  return node.parent?.type === 'property' ? node.parent.offset : node.offset;
}

function repeatedKeys({ type, children = [] }: Node, path: KeyPath): { node: Node; path: KeyPath }[] {
  if (type === 'array') return children.flatMap((child, index) => repeatedKeys(child, [...path, index]));
  const seen = new Set<string>();
  return children.flatMap((property) => {
    const [key, value] = property.children as Node[];
    const inner = [...path, key.value as string];
    if (seen.has(key.value)) return [{ node: property, path: inner }];
    seen.add(key.value);
    return repeatedKeys(value, inner);
  });
}
