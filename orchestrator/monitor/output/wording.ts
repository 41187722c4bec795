/** Words and tables that the terminal and the page share. */

import { LSA_TYPE_WORDS } from '../lsa-type-words.js';
import { counted } from '../../schema/limits.js';
import { DUPLICATE_CAUSES, LSA_CLASSES, REFRESH_STRATEGIES } from '../analysis/analysis.js';
import type {
  Analysis,
  ByClass,
  DuplicateCause,
  Episode,
  HeavyHitter,
  LanRoles,
  RefreshStrategy,
  RouterSummary,
} from '../analysis/analysis.js';
import { placesOf } from '../analysis/summarize-instances.js';
import { CHANGES_KEPT } from '../analysis/totals.js';

/** Its first `left` columns are text, and the rest numbers. */
export interface Table {
  left: number;
  head: string[];
  rows: string[][];
}

/** A capture that is dated earlier than this was made in virtual time, or without a clock. */
const EARLIEST_DATE_MS = Date.UTC(1990, 0);

export const KINDS_NAMED = 6;

export const STRATEGY_WORDS: Record<RefreshStrategy, string> = {
  sweep: 'all of its LSAs at once, at a fixed period',
  group: 'those that are due, on a jittered timer',
  'per-lsa': 'each LSA on its own timer',
  steady: 'one LSA at a fixed period: sweep or per-lsa',
  unknown: 'too few refreshes seen',
};

const CAUSE_WORDS: Record<DuplicateCause, string> = {
  parallel: 'flooded by both the DR and the BDR',
  relay: 'passed on by the DR, as is normal',
  crossing: 'sent by two routers at about the same time',
  retransmission: 'retransmitted, or flooded again after a restart',
  repeat: 'repeated at once, by the link or the capture',
  exchange: 'requested in a database exchange',
  stale: 'older than an instance already seen',
};

export const whole = (count: number): string => Math.round(count).toLocaleString('en-US');
export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

export function duration(seconds: number): string {
  if (seconds < 120) return `${Number(seconds.toFixed(1))} s`;
  if (seconds < 7200) return `${Number((seconds / 60).toFixed(1))} min`;
  return seconds < 172_800
    ? `${Number((seconds / 3600).toFixed(1))} h`
    : `${Number((seconds / 86_400).toFixed(1))} days`;
}

const isDated = (start: string | null): start is string =>
  start !== null && Date.parse(start) >= EARLIEST_DATE_MS;

/** The time of day in UTC, or where there is no date the time since the start. */
export function moment({ start, seconds }: Analysis, atSeconds: number): string {
  const atMs = (isDated(start) ? Date.parse(start) : 0) + Math.round(atSeconds * 1000);
  const [date, time] = new Date(atMs).toISOString().slice(0, -5).split('T');
  if (seconds < 86_400) return isDated(start) ? time : `+${time}`;
  return isDated(start) ? `${date} ${time}` : `day ${Math.floor(atSeconds / 86_400) + 1} ${time}`;
}

function skippedWords({ frames, skippedFrames }: Analysis): string[] {
  if (!frames) return [];
  const kinds = skippedFrames.slice(0, KINDS_NAMED).map(({ kind, frames }) => `${whole(frames)} ${kind}`);
  const rest = skippedFrames.slice(KINDS_NAMED).reduce((sum, { frames }) => sum + frames, 0);
  if (rest > 0) kinds.push(`${whole(rest)} others`);
  return [
    `${whole(frames.skipped)} of ${counted(frames.total, 'frame')} skipped${kinds.length > 0 ? `: ${kinds.join(', ')}` : ''}.`,
  ];
}

export function skippedTable({ skippedFrames }: Analysis): Table {
  return {
    left: 1,
    head: ['skipped', 'frames'],
    rows: skippedFrames.map(({ kind, frames }) => [kind, whole(frames)]),
  };
}

/** Each instance as an analysis of its own. A lone one has no title. */
export function partsOf(analysis: Analysis): { title: string | null; part: Analysis }[] {
  return (
    analysis.instances?.map((each) => ({
      title: `Instance ${each.instance}, on ${placesOf(each)}`,
      part: { ...analysis, ...each, frames: null },
    })) ?? [{ title: null, part: analysis }]
  );
}

export function headline(analysis: Analysis): string[] {
  const { start, seconds, packets, lsas } = analysis;
  const { hello, dd, lsr, lsu, ack } = packets;
  const since = isDated(start) ? ` from ${start.slice(0, -5).replace('T', ' ')} UTC` : '';
  return [
    `${counted(lsas.total, 'LSA')} in ${duration(seconds)}${since}.`,
    `Packets: ${whole(hello)} Hello, ${whole(dd)} description, ${whole(lsr)} request, ${whole(lsu)} update, ${whole(ack)} acknowledgement.`,
    ...skippedWords(analysis),
  ];
}

const cells = (counts: ByClass<number>): string[] => LSA_CLASSES.map((name) => whole(counts[name]));
const CLASS_HEADS = ['first seen', 'refresh', 'change', 'duplicate'];

export function classTable({ areas, lsas }: Analysis): Table {
  const rows = areas.flatMap(({ area, lsas }) =>
    (['internal', 'external'] as const)
      .filter((scope) => LSA_CLASSES.some((name) => lsas[scope][name] > 0))
      .map((scope) => [area, scope, ...cells(lsas[scope])]),
  );
  return {
    left: 2,
    head: ['area', '', ...CLASS_HEADS],
    rows: rows.length > 1 ? [...rows, ['all', '', ...cells(lsas)]] : rows,
  };
}

/** The busiest first. */
export function routerTable({ routers }: Analysis): Table {
  const rows = routers
    .toSorted((a, b) => b.lsas.total - a.lsas.total)
    .map(({ name, lsas, refresh: { strategy, periodSeconds } }) => [
      name,
      strategy,
      periodSeconds === null ? '-' : duration(periodSeconds),
      ...cells(lsas),
    ]);
  return { left: 2, head: ['router', 'refreshes by', 'period', ...CLASS_HEADS], rows };
}

export function busiestLsaTable({ busiestLsas }: Analysis): Table {
  const rows = busiestLsas.map(({ type, id, name, area, copies, duplicates, bytes, share }) => [
    `${LSA_TYPE_WORDS[type] ?? `type ${type}`} ${id}`,
    name,
    area ?? 'all',
    ...[copies, duplicates, bytes].map(whole),
    percent(share),
  ]);
  return { left: 3, head: ['LSA', 'from', 'area', 'copies', 'duplicates', 'bytes', 'of all bytes'], rows };
}

/** The page counts changes in three ways. */
export function changeCountTable({ changes, lsas }: Analysis): Table {
  return {
    left: 3,
    head: ['counted as', 'where', 'what counts', 'count'],
    rows: [
      [
        'changed LSAs',
        'the causes and storms below',
        'Each instance with new contents, once, wherever it was seen. A new LSA and a flush count too.',
        whole(changes.total),
      ],
      [
        'copies in the class "change"',
        'LSAs by class',
        'Each such instance again at every vantage point. An LSA that is new to one is "first seen" there, and not here.',
        whole(lsas.change),
      ],
      [
        'changes in words',
        'In words, and the brackets after each cause',
        `Each link, prefix or role that such an instance changed, so one LSA can give several.${changes.total > CHANGES_KEPT ? ` Only those of the latest ${whole(CHANGES_KEPT)} LSAs are listed.` : ''}`,
        whole(changes.latest.length),
      ],
    ],
  };
}

export function predictionTable({ refresh }: Analysis): Table {
  const rows = refresh.predictions.map(({ vantage, area, from, lsas, predictedPerHour, countedPerHour }) => [
    vantage,
    area,
    from,
    whole(lsas),
    predictedPerHour.toFixed(1),
    countedPerHour?.toFixed(1) ?? 'too short',
  ]);
  return { left: 3, head: ['vantage point', 'area', 'from the', 'LSAs', 'predicted/h', 'counted/h'], rows };
}

export function strategyTable({ routers, refresh }: Analysis): Table {
  const medianPeriod = (members: RouterSummary[]): string => {
    const periods = members.flatMap((each) => each.refresh.periodSeconds ?? []).sort((a, b) => a - b);
    return periods.length > 0 ? duration(periods[periods.length >> 1]) : '-';
  };
  const rows = REFRESH_STRATEGIES.flatMap((strategy) => {
    const members = routers.filter((each) => each.refresh.strategy === strategy);
    const peak = refresh.spectra.find((each) => each.strategy === strategy)?.peakCyclesPerHour;
    const row = [
      strategy,
      STRATEGY_WORDS[strategy],
      whole(members.length),
      medianPeriod(members),
      peak?.toFixed(2) ?? '-',
    ];
    return members.length > 0 ? [row] : [];
  });
  const known = rows.some(([strategy]) => strategy !== 'unknown');
  return {
    left: 2,
    head: ['strategy', 'refreshes', 'routers', 'period', 'peak, cycles/h'],
    rows: known ? rows : [],
  };
}

export function synchronizationWords({ refresh: { synchronization } }: Analysis): string {
  if (!synchronization)
    return 'The test for synchronisation needs five routers that have each refreshed twice.';
  const { synchronized, routers, pValue } = synchronization;
  const chance = pValue < 0.001 ? 'p < 0.001' : `p = ${pValue.toPrecision(2)}`;
  return `The refreshes of ${routers} routers are ${synchronized ? '' : 'not '}synchronised (Kuiper's test, ${chance}).`;
}

export function episodeWords(analysis: Analysis, { fromSeconds, toSeconds, lsas }: Episode): string {
  return `${moment(analysis, fromSeconds)} for ${duration(toSeconds - fromSeconds)}, ${counted(lsas, 'LSA')}`;
}

export function hitterWords({ lsas, share, scope, area, episodes }: HeavyHitter): string {
  const pool =
    scope === 'external' ? `all external changes, from area ${area}` : `the internal changes in area ${area}`;
  return `${counted(lsas, 'LSA')} in ${counted(episodes.length, 'episode')}: ${percent(share)} of ${pool}`;
}

export function subjectWords({ subjects }: HeavyHitter, most: number): string {
  const listed = subjects.slice(0, most).map(({ subject, changes }) => `${subject} (${whole(changes)})`);
  return listed.join(', ') + (subjects.length > most ? ', …' : '');
}

export function causeWords(duplicates: Record<DuplicateCause, number>): string[] {
  return DUPLICATE_CAUSES.filter((cause) => duplicates[cause] > 0)
    .sort((a, b) => duplicates[b] - duplicates[a])
    .map((cause) => `${whole(duplicates[cause])} ${CAUSE_WORDS[cause]}`);
}

export function originWords({ origins }: LanRoles): string {
  const share = (place: keyof typeof origins): string =>
    `${whole(origins[place].duplicated)} of ${whole(origins[place].instances)}`;
  return `Flooded twice: ${share('elsewhere')} LSAs originated elsewhere, ${share('entrances')} by the ingress routers, ${share('lan')} by others on this LAN.`;
}

export function topologyWords({ topology: { routers, links, lans, areas } }: Analysis): string {
  const unseen = routers.filter(({ seen }) => !seen).length;
  const sizes = [
    counted(routers.length, 'router'),
    counted(links.length, 'link'),
    counted(lans.length, 'LAN'),
  ];
  const gap =
    unseen > 0
      ? ` No router-LSA was seen from ${counted(unseen, 'router')}: watch for a whole refresh period.`
      : '';
  return `${sizes.join(', ')} in ${counted(areas.length, 'area')}.${gap}`;
}
