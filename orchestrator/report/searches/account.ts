/** A search in words and cells, from which its terminal summary, its page and its JUnit file are all made. */

import type { Recovery, SearchHeading } from '../../model/searches.js';
import { counted } from '../../schema/limits.js';
import type { TestCase } from '../junit.js';
import { formatSeconds } from '../verdict.js';

/** On a page, a cell with a `path` leads to that file in the search's folder. */
export type Cell = string | { text: string; path: string | null | undefined };

export interface Table {
  head: string[];
  rows: Cell[][];
  /** How many columns are text. */
  left: number;
  /** The file that has all the rows, and how many a terminal shows. */
  file: string;
  shown: number;
}

export interface Section {
  title: string;
  lines?: Cell[];
  table?: Table;
  /** Lines to be copied as they are. */
  code?: string[];
}

export interface Account {
  verdict: string;
  sections: Section[];
  cases: TestCase[];
}

export const textOf = (cell: Cell): string => (typeof cell === 'string' ? cell : cell.text);

export const percent = (share: number): string => `${Math.round(100 * share)}%`;

export const runsIn = ({ runs, runtime }: SearchHeading): string => `${counted(runs, 'run')} in ${runtime}`;

/** As one word of a POSIX shell. */
export const shellWord = (text: string): string =>
  /^[\w./=+,:@%-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

export function recoveryInWords({ verdict, withdrawnAtSeconds, recoverySeconds, watched }: Recovery): string {
  const took = formatSeconds(recoverySeconds ?? 0);
  if (verdict === 'no-collapse') return 'There is no collapse: the network converges and loses no adjacency.';
  if (verdict === 'recovers-unaided')
    return `The collapse does not sustain itself: the network recovers by itself, ${took} after the last action.`;
  const trigger =
    withdrawnAtSeconds === null
      ? 'its trigger had passed'
      : `its trigger was withdrawn at ${formatSeconds(withdrawnAtSeconds)}`;
  if (verdict === 'recovers-when-withdrawn' || !watched)
    return `The collapse does not sustain itself: the network recovered ${took} after ${trigger}.`;
  const { seconds, adjacencyLosses, retransmissions } = watched;
  const totals = [
    adjacencyLosses !== null && `lost ${counted(adjacencyLosses, 'adjacency', 'adjacencies')}`,
    retransmissions !== null && `retransmitted ${counted(retransmissions, 'LSA')}`,
  ].filter(Boolean);
  const still = `${formatSeconds(seconds)} after ${trigger}, the network had not settled.`;
  const lately =
    totals.length > 0 ? ` In the last ${formatSeconds(seconds / 4)} it ${totals.join(' and ')}.` : '';
  return verdict === 'sustains-itself'
    ? `The collapse sustains itself: ${still}${lately} Its backlog was not shrinking.`
    : `Whether the collapse sustains itself is not clear: ${still}${lately} But it was no longer churning, or its backlog was shrinking.`;
}

/** Nothing where there was no collapse. `subject` says whose it is. */
export function recoverySection(recovery: Recovery | null, subject = ''): Section[] {
  if (!recovery || recovery.verdict === 'no-collapse') return [];
  const hasPage = recovery.verdict !== 'recovers-unaided' && recovery.folder;
  const shown = hasPage ? [{ text: 'The run that shows it', path: `${recovery.folder}/report.html` }] : [];
  return [
    {
      title: `Does it sustain itself?${subject && ` (${subject})`}`,
      lines: [recoveryInWords(recovery), ...shown],
    },
  ];
}
