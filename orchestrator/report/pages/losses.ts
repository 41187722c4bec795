/** The section of a run's page that says why its adjacencies fell. */

import type { ExplainedLoss } from '../../model/losses.js';
import { formatCount } from '../../schema/limits.js';
import { html, htmlTable } from '../html.js';
import type { Content } from '../html.js';
import { CAUSE_MEANINGS, chainLines, keptNote, originOf, placeOf } from '../losses-text.js';
import { formatSeconds } from '../verdict.js';
import { capped, folded, note, replayButton, section } from './parts.js';
import type { StoredRun } from './stored.js';

const MOST = { open: 8, folded: 300 };

const unbroken = (text: string): Content => html`<span style="white-space: nowrap">${text}</span>`;

/** Its sentences wrap on a phone, where other tables scroll. */
const prose = (table: Content): Content => html`<div class="prose">${table}</div>`;

function lossesTable(losses: readonly ExplainedLoss[], hasReplay: boolean): Content {
  const rows = losses.map((loss) => {
    const at = unbroken(formatSeconds(loss.seconds));
    const origin = originOf(loss);
    return [
      loss.number,
      [hasReplay ? replayButton(at, loss.seconds, loss.link ?? undefined) : at, html`<br />`, placeOf(loss)],
      [
        html`<strong>${loss.cause}</strong>: ${loss.evidence}.`,
        origin !== '' && html` <span class="note">${origin}</span>`,
      ],
    ];
  });
  return prose(htmlTable(['', 'When and where', 'Why'], rows, 3));
}

export function lossesSection({ explanation, result, replay }: StoredRun): Content {
  const { total, causes, losses, lacksEvidence } = explanation;
  if (total === 0) return null;
  const hasReplay = replay !== null && replay.frames.length > 0;
  const byCause = causes.map(({ cause, losses: count, remedies }) => [
    [html`<strong>${unbroken(cause)}</strong><br />`, CAUSE_MEANINGS[cause]],
    remedies.map(
      ({ set, why }) =>
        html`<div>${set !== null && html`<code style="overflow-wrap: anywhere">${set}</code> `}${why}</div>`,
    ),
    formatCount(count),
  ]);
  const later = losses.slice(MOST.open);
  const kept = keptNote(explanation);
  return section(
    'Why adjacencies fell',
    !lacksEvidence && html`<p>${chainLines(explanation, result.events).join(' ')}</p>`,
    losses.length > 0 && lossesTable(losses.slice(0, MOST.open), hasReplay),
    later.length > 0 &&
      folded(
        `${formatCount(later.length)} more`,
        capped(later, MOST.folded, lacksEvidence ? 'events.ndjson' : 'losses.json', (shown) =>
          lossesTable(shown, hasReplay),
        ),
      ),
    hasReplay && losses.length > 0 && note("A loss's time moves the replay there, and marks its link."),
    kept !== null && note(kept),
    !lacksEvidence && prose(htmlTable(['Cause', 'What addresses it', 'Losses'], byCause, 2)),
  );
}
