/** The page of one run. */

import { describeExpectation } from '../../metrics/expectations.js';
import { METRICS, METRIC_NAMES } from '../../model/metrics.js';
import type { MetricName } from '../../model/metrics.js';
import type { RouterResult, RunResult } from '../../model/result.js';
import { COLOURS } from '../figure.js';
import type { Gallery } from '../figure.js';
import { html, htmlTable } from '../html.js';
import type { Content } from '../html.js';
import { metricOf } from '../measures.js';
import { formatMetric } from '../terminal.js';
import { expectationLine, formatSeconds, verdictOf } from '../verdict.js';
import { counted } from '../../schema/limits.js';
import { distributionsSection } from './distributions.js';
import { lacksLateLoads, lacksNote, lacksVirtualLinks } from './lacks.js';
import { flowsSection } from './flows.js';
import { lossesSection } from './losses.js';
import { capped, folded, note, replayButton, section, verdictBox, warningBox } from './parts.js';
import { replayOf } from './replay.js';
import { changedDefaults, ownSettings, profileOf } from './settings.js';
import type { StoredRun } from './stored.js';
import { timelineSvg } from './timeline.js';
import type { Marks } from './timeline.js';
import { inVirtualTime } from '../../model/runtimes.js';

const MOST = { events: 40, complaints: 15, routers: 10, namedOnMap: 5, settings: 30 };

const TILES = {
  convergenceSeconds: 'Convergence',
  adjacencyLosses: 'Adjacencies lost',
  peakDispersion: 'Peak dispersion',
  retransmissions: 'Retransmissions',
  packetsDropped: 'Packets dropped',
  longestCutOffSeconds: 'Longest cut-off',
  prefixOutageSeconds: 'Prefix outage',
  trafficLostBytes: 'Traffic lost',
} satisfies Partial<Record<MetricName, string>>;

/** In the order by which routers are ranked. */
const RANKING = {
  adjacencyLosses: 'Adjacencies lost',
  prefixOutageSeconds: 'Prefix outage',
  packetsDropped: 'Packets dropped',
  peakQueueDepth: 'Deepest queue',
  retransmissions: 'Retransmissions',
  cpuSeconds: 'CPU',
  spfSeconds: 'In SPF',
  convergenceSeconds: 'Converged after',
} satisfies Partial<Record<keyof RouterResult & MetricName, string>>;

const RANKING_NAMES = Object.keys(RANKING) as (keyof typeof RANKING)[];

const wasJudged = ({ status }: RunResult): boolean => status === 'passed' || status === 'failed';

export function sizeOf({ routers, links, lans }: RunResult): string {
  return [
    counted(routers, 'router'),
    counted(links, 'link'),
    ...(lans > 0 ? [counted(lans, 'LAN')] : []),
  ].join(', ');
}

export function marksOf({ result, lastActionSeconds }: StoredRun): Marks {
  const events = result.events.map(({ atSeconds }, event) => ({
    atSeconds,
    untilSeconds: lastActionSeconds[event] ?? atSeconds,
  }));
  const { convergenceSeconds } = result.metrics;
  const lastSeconds = events.reduce((latest, { untilSeconds }) => Math.max(latest, untilSeconds), 0);
  return {
    events,
    convergedSeconds:
      convergenceSeconds === null || lastActionSeconds.length === 0 ? null : lastSeconds + convergenceSeconds,
  };
}

function heading({ result, scenario }: StoredRun): Content {
  const { metrics, status, fidelity, expectations, runtime, seed } = result;
  const failures = wasJudged(result) ? expectations.filter(({ held }) => !held) : [];
  const expected =
    !wasJudged(result) || expectations.length === 0
      ? ''
      : failures.length === 0
        ? ' Every expectation held.'
        : ` ${counted(failures.length, 'expectation')} failed: ${failures.map(expectationLine).join('; ')}.`;
  // A folder may be older than a metric.
  const names = (Object.keys(TILES) as (keyof typeof TILES)[]).filter(
    (name) => name in metrics && (name !== 'trafficLostBytes' || result.byFlow),
  );
  const tiles = names.map((name) => {
    const never = name === 'convergenceSeconds' && metrics[name] === null && wasJudged(result);
    const { coldStartSeconds: start } = metrics;
    const [title, text] =
      name === 'convergenceSeconds' && result.events.length === 0 && !never
        ? ['Start-up', start === null ? 'skipped' : formatSeconds(start)]
        : [TILES[name], never ? 'not reached' : formatMetric(name, metrics[name])];
    return html`<div>
      <dt>${title}</dt>
      <dd>${text}</dd>
    </div>`;
  });
  const tone = status !== 'passed' || !metrics.converged ? 'bad' : metrics.adjacencyLosses ? 'mixed' : 'good';
  const profile = scenario ? `, profile ${String(profileOf(scenario))}` : '';
  return [
    verdictBox(verdictOf(result) + expected, tone),
    note(
      `${sizeOf(result)}, in ${runtime}, seed ${seed}${profile}.${fidelity.trustworthy && !inVirtualTime(runtime) ? ' There is no sign that the host affected this result.' : ''}`,
    ),
    warningBox('The host may have affected this result', fidelity.warnings),
    result.durationSeconds !== null && html`<dl class="tiles">${tiles}</dl>`,
  ];
}

function eventsTable({ events, durationSeconds }: RunResult): Content {
  const time = (seconds: number | null | undefined, overtaken?: true): string =>
    seconds === undefined
      ? ''
      : seconds === null
        ? overtaken
          ? 'overtaken'
          : 'not reached'
        : formatSeconds(seconds);
  const unreached = events.some(
    ({ convergenceSeconds, undoConvergenceSeconds }) =>
      convergenceSeconds === null || undoConvergenceSeconds === null,
  );
  const undone = events.some(({ undoConvergenceSeconds }) => undoConvergenceSeconds !== undefined);
  const rows = events.map((event, index) => [
    index + 1,
    replayButton(formatSeconds(event.atSeconds), event.atSeconds),
    event.description,
    event.atSeconds > (durationSeconds ?? 0) ? 'not run' : time(event.convergenceSeconds, event.overtaken),
    ...(undone ? [time(event.undoConvergenceSeconds, event.undoOvertaken)] : []),
  ]);
  const head = ['', 'At', 'Event', 'Convergence', ...(undone ? ['Once undone'] : [])];
  return (
    rows.length > 0 && [
      capped(rows, MOST.events, 'result.json', (shown) => htmlTable(head, shown, 3)),
      unreached &&
        note(
          'Where there is no time, the next action or the end of the run came before the network had converged.',
        ),
    ]
  );
}

function rankingTable(ranked: readonly RouterResult[]): Content {
  const shown = ranked.slice(0, MOST.routers);
  const rows = shown.map((router) => [
    router.name,
    ...RANKING_NAMES.map((name) => {
      const share = Math.round(
        (100 * (router[name] ?? 0)) / (Math.max(...shown.map((each) => each[name] ?? 0)) || 1),
      );
      return html`<span
        class="bar"
        style="background: linear-gradient(to left, var(--bar) ${share}%, transparent 0)"
        >${formatMetric(name, router[name] ?? null)}</span
      >`;
    }),
  ]);
  return [
    htmlTable(['Router', ...Object.values(RANKING)], rows),
    note('Ranked by the columns from left to right. routers.csv has every router.'),
  ];
}

function settingsSection(scenario: unknown): Content {
  const [changed, own] = [changedDefaults(scenario), ownSettings(scenario)];
  return section(
    'Settings that differ from the defaults',
    changed.length > 0 && htmlTable(['Setting', 'Value', 'Default', 'Set by'], changed, 4),
    own.length > 0 &&
      capped(own, MOST.settings, 'scenario.json', (shown) =>
        htmlTable(['Setting', 'Value', 'Only on'], shown, 3),
      ),
    changed.length + own.length === 0 && note('No setting of a router or a link does.'),
  );
}

function metricsSections(result: RunResult): Content {
  const { expectations, counters, environment } = result;
  const judged = (wasJudged(result) ? expectations : []).map((each) => [
    each.metric,
    describeExpectation(each),
    String(each.actual),
    each.held ? 'held' : html`<span class="failed">failed</span>`,
  ]);
  const all = METRIC_NAMES.map((name) => [name, METRICS[name].description, metricOf(result, name)]);
  const pairs = (record: object): string[][] =>
    Object.entries(record).map(([key, value]) => [key, String(value)]);
  return [
    judged.length > 0 && section('Expectations', htmlTable(['Metric', 'Should be', 'Is', ''], judged, 4)),
    section(
      'All figures',
      folded('Metrics', htmlTable(['Metric', 'Meaning', 'Value'], all, 2)),
      folded("The routers' counters", htmlTable(['Counter', 'Total'], pairs(counters))),
      folded('Where it ran', htmlTable(['', ''], pairs(environment), 2)),
    ),
  ];
}

export function runBody(run: StoredRun, gallery: Gallery): Content {
  const { result, rows, replay } = run;
  const ranked = result.byRouter.toSorted((a, b) =>
    RANKING_NAMES.reduce((order, name) => order || (b[name] ?? 0) - (a[name] ?? 0), 0),
  );
  const began = result.durationSeconds !== null;
  const caption =
    'Numbers mark the events, and shading lasts until the last action of each. The axis of adjacencies need not start at zero.';
  const complaints = result.notConverged.map(({ router, reason }) => [router, reason]);
  return [
    heading(run),
    lacksNote(run),
    rows.length > 1
      ? section(
          'Over time',
          gallery.add(
            'timeline',
            (width) => timelineSvg([{ rows, colour: COLOURS[0] }], marksOf(run), undefined, width),
            caption,
          ),
          eventsTable(result),
        )
      : (result.durationSeconds ?? 0) > 0 && note('There is no timeline.csv to draw.'),
    flowsSection(result, gallery),
    complaints.length > 0 &&
      section(
        'What had not converged',
        capped(complaints, MOST.complaints, 'result.json', (shown) => htmlTable(['Router', 'Why'], shown, 2)),
      ),
    replay &&
      replay.frames.length > 0 &&
      section(
        'Over the topology',
        replayOf(
          replay,
          {
            named: ranked.slice(0, MOST.namedOnMap).map(({ name }) => name),
            lacksVirtualLinks: lacksVirtualLinks(run),
            lacksLateLoads: lacksLateLoads(run),
          },
          gallery,
        ),
      ),
    lossesSection(run),
    began && ranked.length > 0 && section('The routers most affected', rankingTable(ranked)),
    distributionsSection([{ label: result.name, results: [result] }], gallery),
    run.scenario !== null && settingsSection(run.scenario),
    metricsSections(result),
  ];
}
