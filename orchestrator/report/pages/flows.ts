/** The part of a run's page that shows what each flow lost, and when. */

import * as Plot from '@observablehq/plot';
import type { FlowResult, RunResult } from '../../model/result.js';
import { CHARACTER_WIDTH, COLOURS, INK, isNarrow, shortened, svgOf } from '../figure.js';
import type { Gallery } from '../figure.js';
import { FLOW_HEADINGS, flowCells, rankedFlows } from '../flows.js';
import { htmlTable } from '../html.js';
import type { Content } from '../html.js';
import { capped, section } from './parts.js';
import { axisNumber, timeUnitFor } from './timeline.js';

const MOST_FLOWS = 15;
const LONGEST_LABEL = 24;
const ROW_HEIGHT = 34;
/** Of a row: the height that stands for the whole flow, and the least that is drawn. */
const [FULL, LEAST] = [0.8, 0.05];

function lossesSvg(
  flows: readonly FlowResult[],
  { durationSeconds, events }: RunResult,
  width: number,
): string {
  const endSeconds = durationSeconds ?? 0;
  const [unit, unitName] = timeUnitFor(endSeconds);
  const labels = flows.map(({ name }) =>
    shortened(name, isNarrow(width) ? LONGEST_LABEL / 2 : LONGEST_LABEL),
  );
  const bars = flows.flatMap(({ losses, bitsPerSecond }, row) =>
    losses.map(({ fromSeconds, toSeconds, lostBytes }) => {
      const share = Math.min((8 * lostBytes) / bitsPerSecond / (toSeconds - fromSeconds) || 0, 1);
      // A loss of milliseconds must still show.
      const shownUntil = Math.max(toSeconds, fromSeconds + (2 * endSeconds) / width);
      return {
        x1: fromSeconds / unit,
        x2: shownUntil / unit,
        y1: row + 1,
        y2: row + 1 - Math.max(FULL * share, LEAST),
      };
    }),
  );
  const rows = [...flows.keys()];
  const times = events.flatMap(({ atSeconds }) => (atSeconds <= endSeconds ? atSeconds / unit : []));
  return svgOf({
    width,
    height: 50 + ROW_HEIGHT * flows.length,
    marginTop: 10,
    marginRight: 20,
    marginLeft: Math.max(56, 16 + 1.2 * CHARACTER_WIDTH * Math.max(...labels.map(({ length }) => length))),
    x: {
      domain: [0, endSeconds / unit],
      tickFormat: axisNumber,
      label: `${unitName} since time zero`,
      labelAnchor: 'center',
      labelArrow: 'none',
    },
    y: {
      domain: [flows.length, 0],
      ticks: rows.map((row) => row + 1 - FULL / 2),
      tickFormat: (_: number, row: number) => labels[row],
      tickSize: 0,
      label: null,
    },
    marks: [
      Plot.rect(rows, { y1: (row) => row + 1, y2: (row) => row + 1 - FULL, fill: INK, fillOpacity: 0.06 }),
      Plot.rect(bars, { x1: 'x1', x2: 'x2', y1: 'y1', y2: 'y2', fill: COLOURS[1] }),
      Plot.ruleX(times, {
        stroke: INK,
        strokeOpacity: times.length > 30 ? 0.15 : 0.5,
        strokeDasharray: '3 3',
      }),
    ],
  });
}

export function flowsSection(result: RunResult, gallery: Gallery): Content {
  const flows = rankedFlows(result);
  const caption =
    'A bar spans a time in which some of the flow had no path. Its height is the share that was lost in that time; the grey band is the whole flow. Dashed lines mark the events.';
  return (
    flows.length > 0 &&
    section(
      'Traffic, by flow',
      capped(flows, MOST_FLOWS, 'flows.csv', (shown) => [
        shown.some(({ losses }) => losses.length > 0) &&
          gallery.add('flows', (width) => lossesSvg(shown, result, width), caption),
        htmlTable(FLOW_HEADINGS, shown.map(flowCells)),
      ]),
    )
  );
}
