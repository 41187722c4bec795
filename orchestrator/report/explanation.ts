/** What `explain` prints. */

import type { Explanation } from '../model/losses.js';
import type { RunResult } from '../model/result.js';
import { counted, formatCount } from '../schema/limits.js';
import { CAUSE_MEANINGS, NO_EVIDENCE, chainLines, keptNote, lossLine, originOf } from './losses-text.js';
import { printable, table } from './terminal.js';
import { verdictOf } from './verdict.js';

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? ['', title, ...lines.map((line) => `  ${line}`)] : [];

function remedyLines({ causes }: Explanation): string[] {
  return causes.flatMap(({ cause, remedies }) =>
    remedies.length === 0
      ? []
      : [
          cause,
          ...table(
            remedies.map(({ set, why }) => (set === null ? [why] : [`--set ${set}`, why])),
            2,
          ).map((line) => `  ${line}`),
        ],
  );
}

/** `most` is how many losses to list. */
export function explanationText(result: RunResult, explanation: Explanation, most: number): string {
  const { total, causes, losses, lacksEvidence } = explanation;
  const shown = losses.slice(0, most);
  const width = String(shown.length).length;
  const lines = [
    verdictOf(result),
    ...(lacksEvidence && total > 0 ? [NO_EVIDENCE] : []),
    ...(result.metrics.adjacencyLosses === null
      ? ['Its adjacencies were not measured, so there is nothing to explain.']
      : []),
    ...section(
      'Causes',
      table(
        causes.map(({ cause, losses: count }) => [cause, formatCount(count), CAUSE_MEANINGS[cause]]),
        3,
      ),
    ),
    ...section(
      'What followed from what',
      total > 0 && !lacksEvidence ? chainLines(explanation, result.events) : [],
    ),
    ...section('Losses', [
      ...shown.flatMap((loss) => [
        `${String(loss.number).padStart(width)}  ${lossLine(loss)}`,
        ...[originOf(loss)].filter(Boolean).map((origin) => `${' '.repeat(width)}  ${origin}`),
      ]),
      ...(shown.length < losses.length
        ? [`--all lists ${counted(losses.length - shown.length, 'more', 'more')}.`]
        : []),
      ...[keptNote(explanation)].filter((note) => note !== null),
    ]),
    ...section('What addresses these causes', remedyLines(explanation)),
    ...section('The host may have affected this result', result.fidelity.warnings),
  ];
  return printable(`${lines.join('\n')}\n`);
}
