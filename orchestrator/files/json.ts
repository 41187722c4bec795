/** JSON with comments and trailing commas. No syntax tree is kept: places are found by reading again. */

import { printParseErrorCode, visit, type JSONVisitor, type ParseErrorCode } from 'jsonc-parser';
import { InputError } from '../errors.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import { errorOfLines, type DataLocation } from '../schema/problems.js';
import { quoted } from '../schema/wording.js';
import { setChild, type Path } from '../schema/raw.js';
import type { Document } from './document.js';
import { placeIn } from './text.js';

const SYNTAX: Record<string, string> = {
  InvalidSymbol: 'this is not JSON. Keys, text and quantities such as "5s" go in straight double quotes.',
  InvalidNumberFormat: 'this number is malformed.',
  PropertyNameExpected: 'a key in double quotes should come here.',
  ValueExpected: 'a value should come here.',
  ColonExpected: 'a colon should come here.',
  CommaExpected: 'a comma is missing before this.',
  CloseBraceExpected: 'a closing } is missing.',
  CloseBracketExpected: 'a closing ] is missing.',
  EndOfFileExpected: 'the scenario has ended, and yet there is more. Look for a } too many above.',
  UnexpectedEndOfComment: 'this comment is never closed with */.',
  UnexpectedEndOfString: 'this text has no closing quote on its line.',
  UnexpectedEndOfNumber: 'this number is cut short.',
  InvalidUnicode: '\\u must be followed by four hexadecimal digits.',
  InvalidEscapeCharacter: 'this text has an unknown escape. Write a backslash as \\\\, or use / in a path.',
  InvalidCharacter: 'this text holds a tab or another control character. Write it as an escape, such as \\t.',
};

const walk = (text: string, visitor: JSONVisitor): unknown =>
  visit(text, visitor, { allowTrailingComma: true });

function offsetsIn(text: string, locations: readonly DataLocation[]): number[] {
  const offsets = locations.map(() => 0);
  const depths = locations.map(() => -1);
  const note = (path: Path, offset: number, isKey: boolean): void =>
    locations.forEach((location, index) => {
      const leadsThere =
        path.length <= location.path.length && path.every((step, depth) => step === location.path[depth]);
      const isWanted = isKey === (location.atKey === true && path.length === location.path.length);
      if (leadsThere && isWanted && path.length >= depths[index])
        [offsets[index], depths[index]] = [offset, path.length];
    });
  const onValue = (
    offset: number,
    _length: number,
    _line: number,
    _column: number,
    pathOf: () => Path,
  ): void => note(pathOf(), offset, false);
  walk(text, {
    onObjectBegin: onValue,
    onArrayBegin: onValue,
    onLiteralValue: (_value, ...rest) => onValue(...rest),
    onObjectProperty: (key, offset, _length, _line, _column, pathOf) =>
      note([...pathOf(), key], offset, true),
  });
  return offsets;
}

const LONGEST_PASTED = 1_000_000;

/** Limits the number of escapes, since the parser allocates a string for each. */
function checkEscapes(text: string, file: string): void {
  let count = 0;
  for (let at = text.indexOf('\\'); at >= 0; at = text.indexOf('\\', at + 2)) count++;
  if (count > LIMITS.values)
    throw new InputError(
      `${file}: there are more than ${formatCount(LIMITS.values)} escapes, which is the limit.`,
    );
}

/** No-break spaces come with text pasted from a page. Outside strings they can only be meant as spaces. */
function withPlainSpaces(text: string): string {
  if (text.length > LONGEST_PASTED || !/[\u00a0\u202f]/.test(text)) return text;
  let inString = false;
  return text.replace(/\\.|["\n\u00a0\u202f]/g, (found) => {
    if (found === '"' || found === '\n') inString = found === '"' && !inString;
    return inString || !/^[\u00a0\u202f]$/.test(found) ? found : ' ';
  });
}

export function parseJson(original: string, file: string): Document {
  const text = withPlainSpaces(original);
  checkEscapes(text, file);
  const keyCounts: number[] = [];
  const root: unknown[] = [];
  const open: object[] = [root];
  const [faults, syntax]: string[][] = [[], []];
  let [key, values, lastErrorLine] = ['', 0, -2];
  const at = (offset: number, message: string): string => `${placeIn(file, text, offset)}  ${message}`;
  const add = (value: unknown, offset: number): void => {
    if (++values > LIMITS.values)
      throw new InputError(
        at(offset, `there are more than ${formatCount(LIMITS.values)} values, which is the limit.`),
      );
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else setChild(parent, key, value);
  };
  const begin = (container: object, offset: number): void => {
    add(container, offset);
    keyCounts[open.length + 1] = 0;
    if (open.push(container) > LIMITS.nesting + 1)
      throw new InputError(
        at(offset, `this is nested more than ${LIMITS.nesting} deep, which is the limit.`),
      );
  };
  walk(text, {
    onObjectBegin: (offset) => begin({}, offset),
    onArrayBegin: (offset) => begin([], offset),
    onObjectEnd: () => open.pop(),
    onArrayEnd: () => open.pop(),
    onLiteralValue: add,
    onObjectProperty(name, offset) {
      key = name;
      if (++keyCounts[open.length] > LIMITS.keys)
        throw new InputError(
          at(offset, `this object has more than ${formatCount(LIMITS.keys)} keys, which is the limit.`),
        );
      if (Object.hasOwn(open[open.length - 1], name) && faults.length <= 50) {
        faults.push(at(offset, `the key ${quoted(name)} is given twice. Keep one.`));
      }
    },
    onError(code: ParseErrorCode, offset, _length, line) {
      // The parser reports follow-on errors just after each real one.
      if (line > lastErrorLine + 1)
        syntax.push(at(offset, SYNTAX[printParseErrorCode(code)] ?? 'this is not JSON.'));
      lastErrorLine = line;
      if (syntax.length >= 10 || (values += 100) > LIMITS.values) throw errorOfLines(syntax);
    },
  });
  if (syntax.length > 0) throw errorOfLines(syntax);
  return { data: root[0], faults, offsetsOf: (locations) => offsetsIn(text, locations) };
}
