/** BIRD lets no block be opened twice. So a block of a user's `config` that stormlab has written too is merged into that. */

import { formatAddress } from '../../ospf/address.js';
import { leftOut, type Remark } from '../config-file.js';
import { statementsOf, type Statement } from './statements.js';

export interface MergedConfig {
  text: string;
  remarks: Remark[];
  leftOut: Remark[];
  /** The line of the user's file that a line of `text` is from, if any. Both count from 1. */
  userLine(line: number): number | null;
}

const INTERFACE = /^interface ?(?=-? ?")/;
/** The blocks that hold statements. Other braces hold lists. */
const MERGED = /^(protocol |area |interface|virtual link |networks$|ipv4$|bfd$)/;

/** `within` is the head of the block that it is in. */
function changesOurLog(text: string, within: string): boolean {
  const isDebug = within === 'protocol ospf' && /^debug\b(?![^]*\b(events|all)\b)/.test(text);
  return isDebug || /^timeformat\s+log\b/.test(text);
}

function plainHead(head: string): string {
  if (/^protocol ospf( v2)?( ospf1)?$/.test(head)) return 'protocol ospf';
  return head.replace(/^area (\d+)$/, (_, id: string) => `area ${formatAddress(Number(id))}`);
}

/** As in BIRD, the first pattern that fits decides, and one with a minus excludes. */
function selects(patterns: string, name: string): boolean {
  for (const [, minus, pattern] of patterns.matchAll(/(-?) ?"([^"]*)"/g)) {
    const source = pattern
      .replace(/[^\w*?]/g, '\\$&')
      .replace(/\*+/g, '.*')
      .replaceAll('?', '.');
    if (new RegExp(`^${source}$`).test(name)) return !minus;
  }
  return false;
}

function opens(theirs: Statement, ours: Statement): boolean {
  if (!theirs.body || !ours.body || !MERGED.test(ours.head)) return false;
  if (INTERFACE.test(theirs.head) && INTERFACE.test(ours.head))
    return selects(theirs.head, ours.head.split('"')[1]);
  return plainHead(theirs.head) === plainHead(ours.head);
}

export function withUserLines(generated: string, user: string): MergedConfig {
  const insertions: { at: number; statement: Statement }[] = [];
  const [remarks, omitted]: Remark[][] = [[], []];
  const lines = new Uint32Array(user.length + 1).fill(1);
  for (let at = 0; at < user.length; at++) lines[at + 1] = lines[at] + Number(user[at] === '\n');
  const lineOf = ({ from }: Statement): number => lines[from];

  function merge(ours: Statement[], theirs: Statement[], at: number, within = ''): void {
    for (const statement of theirs) {
      const text = user.slice(statement.from, statement.to);
      if (changesOurLog(text, within)) {
        omitted.push(leftOut(lineOf(statement), text));
        continue;
      }
      const blocks = ours.filter((each) => opens(statement, each));
      for (const { body: span } of blocks)
        if (span && statement.body)
          merge(
            statementsOf(generated, span),
            statementsOf(user, statement.body),
            span[1],
            plainHead(statement.head),
          );
      if (blocks.length > 0) continue;
      // What has no end goes last, where BIRD meets the fault in the user's own lines.
      insertions.push({ at: statement.head === '' && ours === top ? generated.length : at, statement });
      if (statement.head.startsWith('interface') && ours.some(({ head }) => INTERFACE.test(head))) {
        const words = `${statement.head} names none of the router's interfaces in that area, and changes none`;
        remarks.push({ line: lineOf(statement), words });
      }
    }
  }

  const top = statementsOf(generated);
  // Filters and constants must come before the protocols that use them.
  merge(top, statementsOf(user), top.find(({ head }) => head.startsWith('protocol'))?.from ?? 0);
  insertions.sort((a, b) => a.at - b.at);
  const pieces = insertions.flatMap(({ at, statement }, index) => [
    { text: generated.slice(insertions[index - 1]?.at ?? 0, at), line: null },
    { text: user.slice(statement.from, statement.to), line: lineOf(statement) },
  ]);
  pieces.push({ text: generated.slice(insertions.at(-1)?.at ?? 0), line: null });
  return {
    text: pieces.map(({ text }) => text).join('\n'),
    remarks,
    leftOut: omitted,
    userLine(wanted) {
      let first = 1;
      let lastOfUser = null;
      for (const { text, line } of pieces) {
        const count = text.split('\n').length;
        // BIRD finds a missing semicolon or brace only at the next word.
        if (line === null && wanted < first + count) {
          const before = text.split('\n', wanted - first).join('');
          return before.trim() === '' ? lastOfUser : null;
        }
        if (line !== null && wanted < first + count) return line + wanted - first;
        if (line !== null) lastOfUser = line + text.trimEnd().split('\n').length - 1;
        first += count;
      }
      return lastOfUser;
    },
  };
}

export const linesLeftOut = (text: string): Remark[] => withUserLines('protocol ospf {};', text).leftOut;
