/** What an importer is given, and what it finds: the file's own graph, before it is tidied. */

import { InputError } from '../../errors.js';
import type { Position } from '../../format/explicit-topology.js';
import { formatCount, LIMITS } from '../../schema/limits.js';
import { errorOfLines } from '../../schema/problems.js';
import { quoted } from '../../schema/wording.js';
import type { RawObject } from '../../schema/raw.js';

export interface FoundNode {
  /** What edges call it. */
  id: string;
  line: number;
  label?: string;
  /** Longitude and latitude, or a place on a drawing. */
  position?: Position;
  geographic?: boolean;
  /** Further keys for the router, as a scenario writes them. */
  extra?: RawObject;
}

export interface FoundEdge {
  from: string;
  to: string;
  line: number;
  /** It is one direction of a link, and the file may give the other too. */
  directed?: boolean;
  /** It may be listed from its other end too, under the same name. */
  cable?: string;
  weight?: number;
  /** From `to` to `from`, where one edge gives both. */
  weightBack?: number;
  delayMs?: number;
  /** Further keys for the link, as a scenario writes them. */
  extra?: RawObject;
}

export type RateUnit = 'bit' | 'kbit' | 'Mbit' | 'Gbit';

export interface ReadingOptions {
  costs: boolean;
  delays: boolean;
  /** The attribute or column that holds each, where it is not one of the usual. */
  costFrom?: string;
  delayFrom?: string;
  areaFrom?: string;
  mtuFrom?: string;
  lossFrom?: string;
  jitterFrom?: string;
  rateFrom?: string;
  rateUnit?: RateUnit;
  directed?: boolean;
  keepAll?: boolean;
  delayUnit?: 'us' | 'ms' | 's';
  decimal?: '.' | ',';
}

export interface Importer {
  format: string;
  extensions: string[];
  /** Whether the text is unmistakably of this format, whatever the file is called. */
  recognises(text: string): boolean;
  read(text: string, found: Findings): void;
}

const MOST_ERRORS = 50;
const MS_IN = { us: 0.001, ms: 1, s: 1000 };
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const LONGEST_LINE = 10_000;

export const isAbsent = (text = ''): boolean => /^(|nan|none|null|n\/a|na|-)$/i.test(text.trim());

export const isNumber = (text: string): boolean =>
  NUMBER.test(text.trim().replace(/,(?!\d{3}$)/, '.')) && !(Math.abs(Number(text)) > 1e12);

export class Findings {
  readonly nodes = new Map<string, FoundNode>();
  readonly edges: FoundEdge[] = [];
  readonly lans: { name: string; members: string[] }[] = [];
  readonly warnings = new Set<string>();
  /** The attributes of nodes that nothing was taken from. */
  readonly unusedOfNodes = new Set<string>();
  private readonly errors: { line: number; text: string }[] = [];

  constructor(
    /** Changed while a companion file is read. */
    public file: string,
    readonly options: ReadingOptions,
    /** The text of another file in the same folder, if it is there. */
    readonly companion: (file: string) => string | null,
  ) {}

  /** Notes an error. Reading goes on, so that all errors are reported at once. */
  error(line: number, message: string): void {
    if (this.errors.push({ line, text: `${this.file}:${line}  ${message}` }) > MOST_ERRORS) this.finish();
  }

  /** An error for the caller to throw, where reading cannot go on. */
  fatal(line: number | string | null, message: string): InputError {
    return errorOfLines([
      ...this.errorLines(),
      `${this.file}:${line === null ? ' ' : `${line}  `}${message}`,
    ]);
  }

  finish(): void {
    if (this.errors.length > 0) throw errorOfLines(this.errorLines());
  }

  private errorLines(): string[] {
    return this.errors.toSorted((a, b) => a.line - b.line).map(({ text }) => text);
  }

  addNode(node: FoundNode): void {
    const earlier = this.nodes.get(node.id);
    if (earlier)
      return this.error(
        node.line,
        `the node ${quoted(node.id)} is already defined on line ${earlier.line}. Give each its own id.`,
      );
    if (this.nodes.size >= LIMITS.routers)
      throw this.fatal(
        node.line,
        `there are more than ${formatCount(LIMITS.routers)} routers, which is the limit.`,
      );
    this.nodes.set(node.id, node);
  }

  checkLength(text: string, line: number): void {
    if (text.length > LONGEST_LINE)
      throw this.fatal(
        line,
        `this line is longer than ${formatCount(LONGEST_LINE)} characters, which is the limit.`,
      );
  }

  /** Refuses one more edge if `count` is at the limit. Each direction of a link may be an edge. */
  checkEdgeCount(count: number, line: number): void {
    if (count >= 2 * LIMITS.links)
      throw this.fatal(line, `there are more than ${formatCount(LIMITS.links)} links, which is the limit.`);
  }

  addEdge(edge: FoundEdge): void {
    this.checkEdgeCount(this.edges.length, edge.line);
    this.edges.push(edge);
  }

  /** Adds an edge's ends as nodes, for formats that have no list of nodes. */
  addEnds({ from, to, line }: FoundEdge): void {
    for (const id of [from, to]) if (!this.nodes.has(id)) this.addNode({ id, line });
  }

  /** Undefined where the value is absent, or is an error. A lone comma is taken for a decimal point. */
  number(raw: string | undefined, what: string, line: number): number | undefined {
    const text = raw?.trim().replace('−', '-') ?? '';
    if (isAbsent(text)) return undefined;
    if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text) && this.options.decimal !== ',') {
      this.error(
        line,
        `the ${what} ${quoted(text)} could have a decimal comma or a thousands separator. Write it without the comma.`,
      );
      return undefined;
    }
    const plain = text.replace(',', '.');
    if (NUMBER.test(plain) && Math.abs(Number(plain)) <= 1e12) return Number(plain);
    this.error(
      line,
      `the ${what} is ${quoted(text)}, but must be a number${NUMBER.test(plain) ? ' below a million million' : ''}.`,
    );
    return undefined;
  }

  /** The unit is the value's own, or else the one asked for, or else the one in the name of its attribute. */
  delayMs(raw: string | undefined, name: string, line: number): number | undefined {
    const unitIn = (text: string | undefined): keyof typeof MS_IN | undefined =>
      text?.toLowerCase().replace(/[µμ]/, 'u') as keyof typeof MS_IN | undefined;
    const own = /(?<=[\d ])([uµμm]?s)$/i.exec(raw?.trim() ?? '')?.[1];
    const value = this.number(own ? raw?.trim().slice(0, -own.length) : raw, 'delay', line);
    if (value === undefined) return undefined;
    const unit =
      unitIn(own) ??
      this.options.delayUnit ??
      unitIn(/(?:[^a-z]|delay|latency)([uµμm]?s)\W?$/i.exec(name)?.[1]);
    if (!unit)
      this.warnings.add(
        'its delays have no unit, and were taken as milliseconds. "delayUnit" says otherwise.',
      );
    const delayMs = value * MS_IN[unit ?? 'ms'];
    if (delayMs >= 0 && delayMs <= 60_000) return delayMs;
    this.error(
      line,
      `a delay of ${value} ${unit ?? 'ms'} is not between 0 and a minute. If the unit is wrong, set "delayUnit".`,
    );
    return undefined;
  }
}

/** Each line that holds something, with its number. It keeps no list of them. */
export function* linesOf(
  text: string,
  trim = (line: string): string => line.trim(),
): Generator<{ line: number; text: string }> {
  for (let [line, start] = [1, 0]; start < text.length; line++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    const content = trim(text.slice(start, end));
    if (content !== '') yield { line, text: content };
    start = end + 1;
  }
}
