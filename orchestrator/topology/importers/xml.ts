import sax from 'sax';
import { formatCount, LIMITS } from '../../schema/limits.js';
import type { Findings } from './importer.js';

export interface Element {
  /** Without its namespace. */
  name: string;
  line: number;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
}

/** Ten for each router and six for each link of the largest network. */
const MOST_ELEMENTS = 10 * LIMITS.routers + 6 * LIMITS.links;
const MOST_ATTRIBUTES = 1_000_000;
const CHUNK = 16_384;

/** Entities that a DOCTYPE defines are neither fetched nor expanded. Elements that are `skipped` are not kept. */
export function parseXml(text: string, found: Findings, skipped: string[]): Element {
  const parser = sax.parser(true);
  const top: Element = { name: '', line: 0, attributes: {}, children: [], text: '' };
  const open = [top];
  let [elements, attributes, skipping] = [0, 0, 0];
  const refuse = (message: string): never => {
    throw found.fatal(`${parser.line + 1}:${Math.max(parser.column, 1)}`, message);
  };
  parser.onerror = ({ message }) =>
    refuse(`this is not well-formed XML: ${message.split('\n')[0].slice(0, 80).toLowerCase()}.`);
  parser.onattribute = () =>
    ++attributes > MOST_ATTRIBUTES &&
    refuse(`there are more than ${formatCount(MOST_ATTRIBUTES)} attributes, which is the limit.`);
  parser.onopentag = (tag) => {
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    if (open.length + skipping > LIMITS.nesting)
      refuse(`this is nested more than ${LIMITS.nesting} deep, which is the limit.`);
    if (skipping > 0 || skipped.includes(name)) return void skipping++;
    if (++elements > MOST_ELEMENTS)
      refuse(`there are more than ${formatCount(MOST_ELEMENTS)} elements, which is the limit.`);
    const element = {
      name,
      line: parser.line + 1,
      attributes: tag.attributes as Element['attributes'],
      children: [],
      text: '',
    };
    open[open.length - 1].children.push(element);
    open.push(element);
  };
  parser.onclosetag = () => (skipping > 0 ? skipping-- : open.pop());
  parser.ontext = parser.oncdata = (more) => {
    const element = open[open.length - 1];
    if (skipping === 0 && element.text.length < CHUNK && (element.text !== '' || more.trim() !== ''))
      element.text += more;
  };
  // The parser checks the size of its buffers between writes.
  for (let start = 0; start < text.length; start += CHUNK) parser.write(text.slice(start, start + CHUNK));
  parser.close();
  return top.children[0] ?? refuse('there is no XML element here.');
}

export const childrenOf = (element: Element | undefined, name: string): Element[] =>
  element?.children.filter((child) => child.name === name) ?? [];

/** Each default is copied to every node or edge. */
const MOST_DEFAULTS = 20;

/** The defaults among the declarations of attributes, which are named by their `nameKey`. */
export function defaultsOf(declarations: Element[], nameKey: string, found: Findings): [string, string][] {
  const having = declarations.filter((each) => childrenOf(each, 'default').length > 0);
  if (having.length > MOST_DEFAULTS)
    throw found.fatal(
      having[MOST_DEFAULTS].line,
      `more than ${MOST_DEFAULTS} keys have a default, which is the limit.`,
    );
  return having.map((each) => [each.attributes[nameKey] ?? '', childrenOf(each, 'default')[0].text]);
}

export function descendantsOf(element: Element, name: string, into: Element[] = []): Element[] {
  for (const child of element.children) {
    if (child.name === name) into.push(child);
    descendantsOf(child, name, into);
  }
  return into;
}
