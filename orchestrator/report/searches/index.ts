/** Any search as an account, and as text for the terminal. */

import { join } from 'node:path';
import type { RecoveryResult, SearchResult, SearchTrial } from '../../model/searches.js';
import { counted } from '../../schema/limits.js';
import { outcomeOf } from '../series-text.js';
import { printable, table } from '../terminal.js';
import { recoveryInWords, runsIn, textOf } from './account.js';
import type { Account, Cell, Section } from './account.js';
import { adviseAccount } from './advise.js';
import { huntAccount } from './hunt.js';
import { shrinkAccount } from './shrink.js';
import { surveyAccount } from './survey.js';

const MOST_NOTES = 20;
const WIDEST_CELL = 100;

function recoveryAccount({ recovery, trials }: RecoveryResult): Account {
  if (!recovery) return { verdict: 'Nothing was found out.', sections: [], cases: [] };
  const verdict = recoveryInWords(recovery);
  const lines = trials.map(({ values, page }) => ({ text: `With ${values.tried}`, path: page }));
  return {
    verdict,
    sections: [{ title: 'The runs', lines }],
    cases: [{ name: 'the network recovers', ...(recovery.watched && { failure: verdict }) }],
  };
}

function ownAccount(result: SearchResult): Account {
  switch (result.kind) {
    case 'survey':
      return surveyAccount(result);
    case 'hunt':
      return huntAccount(result);
    case 'shrink':
      return shrinkAccount(result);
    case 'recovery':
      return recoveryAccount(result);
    case 'advise':
      return adviseAccount(result);
  }
}

export function accountOf(result: SearchResult): Account {
  const account = ownAccount(result);
  const errors = result.trials.filter(({ status }) => status === 'error').length;
  const verdict = [
    result.status === 'interrupted' && 'The search was interrupted, so these results are partial.',
    account.verdict,
    errors > 0 && `${counted(errors, 'run')} ended with an error.`,
    result.message,
  ];
  return { ...account, verdict: verdict.filter(Boolean).join(' ') };
}

/** All that a reader should know before acting on the result. */
export function searchNotes({ notes, trials, kind }: SearchResult): string[] {
  const all = [
    ...notes,
    ...trials.flatMap(({ status, message, warnings, values }) =>
      (status === 'error' ? [message?.split('\n')[0]] : warnings).map((text) => `${values.tried}: ${text}`),
    ),
  ];
  const more = all.length - MOST_NOTES;
  return more > 0 ? [...all.slice(0, MOST_NOTES), `And ${more} more in ${kind}.json.`] : all;
}

export function trialOutcome(trial: SearchTrial): string {
  const { status, endedBy, message, broken } = trial;
  if (status !== 'failed') return outcomeOf(trial);
  if (endedBy === 'stopped-early') return `fails, and was ended early: ${message}`;
  return `fails: ${broken.map(({ metric, actual }) => `${metric} is ${actual}`).join(', ')}`;
}

export const trialLine = (trial: SearchTrial): string => `${trial.values.tried}: ${trialOutcome(trial)}`;

function sectionLines({ title, code = [], table: cells, lines = [] }: Section, folder: string): string[] {
  const short = (cell: Cell): string =>
    textOf(cell).length > WIDEST_CELL ? `${textOf(cell).slice(0, WIDEST_CELL - 1)}…` : textOf(cell);
  const more = cells ? cells.rows.length - cells.shown : 0;
  const body = [
    ...code,
    ...(cells
      ? table([cells.head, ...cells.rows.slice(0, cells.shown).map((row) => row.map(short))], cells.left)
      : []),
    ...(more > 0 ? [`and ${more.toLocaleString('en-US')} more in ${cells?.file}`] : []),
    ...lines.map((line) =>
      typeof line === 'string' || !line.path ? textOf(line) : `${line.text}: ${join(folder, line.path)}`,
    ),
  ];
  return ['', title, ...body.map((line) => `  ${line}`)];
}

export function searchSummary(result: SearchResult, folder: string): string {
  const { verdict, sections } = accountOf(result);
  const notes = searchNotes(result);
  const lines = [
    verdict,
    `${result.name}: ${runsIn(result)}, seed ${result.seed}`,
    ...sections.flatMap((section) => sectionLines(section, folder)),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ];
  return printable(`${lines.join('\n')}\n`);
}
