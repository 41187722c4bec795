import type * as Yaml from 'yaml';
import { InputError } from '../errors.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import { errorOfLines, type DataLocation } from '../schema/problems.js';
import { quoted } from '../schema/wording.js';
import type { Document } from './document.js';
import { plainCopy } from './plain-copy.js';
import { placeIn, tooLarge } from './text.js';
import library from './yaml-library.cjs';

/** Replaces the library's messages that quote the text, which may be a secret, or that give no remedy. */
const SYNTAX: Partial<Record<Yaml.ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'this text has an unknown escape. Use single quotes.',
  BAD_SCALAR_START: 'a value that starts with this character must go in quotes.',
  TAG_RESOLVE_FAILED: 'a value that starts with ! must go in quotes.',
  UNEXPECTED_TOKEN: 'this does not belong here. Check the indentation, brackets and quotes.',
  TAB_AS_INDENT: 'YAML is indented with spaces, not tabs.',
  MULTILINE_IMPLICIT_KEY: 'a key needs a colon and an ordinary space after it.',
  MULTIPLE_DOCS: 'a second document starts here, and a file holds one.',
};

/** Checks the limits before parsing, since the parser recurses and keeps every token. */
function checkSize(text: string, file: string): void {
  const { Lexer, Parser } = library();
  const parser = new Parser();
  let tokens = 0;
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token));
    if (parser.stack.length > LIMITS.nesting + 2) {
      throw new InputError(
        `${placeIn(file, text, parser.offset)}  this is nested more than ${LIMITS.nesting} deep, which is the limit.`,
      );
    }
    if (++tokens > LIMITS.yamlTokens) {
      throw new InputError(
        `${file}: it has more than ${formatCount(LIMITS.yamlTokens)} tokens, the limit for YAML. JSON may be larger.`,
      );
    }
  }
}

function offsetOf(document: Yaml.Document, { path, atKey }: DataLocation): number {
  const { isAlias, isMap, isNode, isScalar, isSeq } = library();
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const [depth, step] of path.entries()) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.findLast(({ key }) => isScalar(key) && String(key.value) === step)
      : undefined;
    node = isSeq(node)
      ? node.items[Number(step)]
      : atKey && depth === path.length - 1
        ? pair?.key
        : pair?.value;
    if (!isNode(node)) break;
    offset = node.range?.[0] ?? offset;
  }
  return offset;
}

/** With scalars 'as text', 01 and 1.10 stay as they are written, as names must. */
export function parseYaml(original: string, file: string, scalars: 'typed' | 'as text' = 'typed'): Document {
  if (original.length > LIMITS.yamlBytes)
    throw new InputError(`${file}: ${tooLarge(LIMITS.yamlBytes)} for YAML. JSON may be larger.`);
  // No-break spaces come with text pasted from a page.
  const text = original.replace(/^[ \u00a0]*(?:-[ \u00a0]+)?(?:[\w$-]+:[ \u00a0]*)?/gm, (lead) =>
    lead.replaceAll('\u00a0', ' '),
  );
  checkSize(text, file);
  const { isAlias, isMap, isNode, isScalar, parseDocument, visit } = library();
  const document = parseDocument(text, {
    prettyErrors: false,
    uniqueKeys: false,
    merge: true,
    logLevel: 'error',
  });
  const at = (offset: number, message: string): string => `${placeIn(file, text, offset)}  ${message}`;
  const syntax = [
    ...document.errors,
    ...document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED'),
  ]
    .slice(0, 10)
    .map(({ code, message, pos }) => at(pos[0], SYNTAX[code] ?? `${message.replace(/: .*/s, '')}.`));
  const faults: string[] = [];
  const anchors = new Set<string | undefined>();
  let aliases = 0;
  if (scalars === 'as text') {
    visit(document, {
      Scalar(_, node) {
        if (typeof node.value === 'number' || typeof node.value === 'boolean') node.value = node.source;
      },
    });
  }
  visit(document, (_, node) => {
    if (isAlias(node) && (!anchors.has(node.source) || ++aliases > 1000) && syntax.length < 10) {
      syntax.push(
        at(
          node.range?.[0] ?? 0,
          aliases > 1000
            ? 'there are more than 1,000 aliases, which is the limit.'
            : 'a value that starts with * must go in quotes, unless it names an anchor above.',
        ),
      );
    }
    if (isNode(node) && !isAlias(node)) anchors.add(node.anchor);
    const keys = new Set<string>();
    for (const { key } of isMap(node) ? node.items : []) {
      if (!isScalar(key) || typeof key.value === 'symbol') continue;
      const name = String(key.value);
      if (keys.has(name) && faults.length <= 50)
        faults.push(at(key.range?.[0] ?? 0, `the key ${quoted(name)} is given twice. Keep one.`));
      keys.add(name);
    }
  });
  if (syntax.length > 0) throw errorOfLines([...new Set(syntax)]);
  return {
    data: plainCopy(dataOf(document, file), file),
    faults,
    offsetsOf: (locations) => locations.map((location) => offsetOf(document, location)),
  };
}

function dataOf(document: Yaml.Document, file: string): unknown {
  try {
    return document.toJS({ maxAliasCount: 2000 });
  } catch {
    throw new InputError(
      `${file}: its aliases cannot be expanded: they multiply too far, or merge something that is not a map.`,
    );
  }
}
