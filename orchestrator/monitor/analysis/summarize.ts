import { formatAddress } from '../../../router-image/ospf/address.js';
import type { Aggregator } from './aggregator.js';
import { REFRESH_STRATEGIES } from './analysis.js';
import type { Analysis, FrameCounts, RouterSummary, SkippedFrames, Spectrum } from './analysis.js';
import type { AdvertisingRouter } from './lsa-group.js';
import { lanRolesOf } from './lan-roles.js';
import { Totals, TIMELINE_BINNING } from './totals.js';
import { predictionsOf } from './prediction.js';
import type { Baseline } from './prediction.js';
import type { RefreshTiming } from './refresh-timing.js';
import { secondsSince, widthFor } from './series.js';
import { spectrumOf } from './spectrum.js';
import { synchronizationOf } from './synchronization.js';
import { byScopeAndClass, countsOf } from './tally.js';
import { topologyOf } from './topology.js';
import { unevenBorders } from './uneven-borders.js';

/** What the aggregator cannot know of its input. */
export interface InputFacts {
  sources: string[];
  frames?: FrameCounts;
  skippedFrames?: SkippedFrames[];
  warnings?: string[];
  /** By area, from a scenario. */
  baselines?: ReadonlyMap<number, Baseline>;
}

function warningsOf({ faults, packets }: Totals): string[] {
  const { invalidLsas, damaged, cutShort, unchecked } = faults;
  return [
    packets.every((count) => count === 0) && 'No OSPFv2 packet was found.',
    cutShort > 0 &&
      `OSPF packets that were captured only in part: ${cutShort}. Their later LSAs are missing. Capture with -s 0.`,
    damaged > 0 &&
      `OSPF packets that are malformed or fail their checksum: ${damaged}. They are counted and not analysed.`,
    unchecked > 0 &&
      `OSPF packets that fail their checksum where no packet has passed it: ${unchecked}. They are analysed, as the capture may have been rewritten.`,
    invalidLsas > 0 &&
      `LSAs that are incomplete, malformed or fail a checksum: ${invalidLsas}. They are in the total and in no class.`,
  ].filter((warning) => warning !== false);
}

function routerSummary(
  { addressBook }: Aggregator,
  { id, tally, refreshTiming }: AdvertisingRouter,
): RouterSummary {
  const seconds = (ms: number | null): number | null => ms && secondsSince(0, ms);
  return {
    router: formatAddress(id),
    name: addressBook.nameOf(id),
    lsas: countsOf([tally]),
    refresh: {
      strategy: refreshTiming.strategy(),
      periodSeconds: seconds(refreshTiming.periodMs),
      deviationSeconds: seconds(refreshTiming.deviationMs),
    },
  };
}

function spectraOf(rhythms: RefreshTiming[], spanMs: number): Spectrum[] {
  return REFRESH_STRATEGIES.flatMap((strategy) => {
    const members = rhythms.filter((refreshTiming) => refreshTiming.strategy() === strategy);
    return (strategy !== 'unknown' && spectrumOf(strategy, members, spanMs)) || [];
  });
}

export function summarize(aggregator: Aggregator, inputFacts: InputFacts): Analysis {
  const { nowMs } = aggregator;
  const views = aggregator.sortedViews();
  const totals = aggregator.totals ?? new Totals(nowMs, aggregator.addressBook);
  const { startMs, faults } = totals;
  const spanMs = nowMs - startMs;
  const widthMs = widthFor(TIMELINE_BINNING, spanMs);
  const routers = [...aggregator.lsdb.routers.values()].sort((a, b) => a.id - b.id);
  const rhythms = routers.map(({ refreshTiming }) => refreshTiming);
  const lsas = countsOf(views.map(({ tally }) => tally));
  const topology = topologyOf(aggregator);
  const [, hello, dd, lsr, lsu, ack] = totals.packets;
  return {
    version: 1,
    sources: inputFacts.sources,
    start: aggregator.totals && new Date(startMs).toISOString(),
    seconds: secondsSince(startMs, nowMs),
    frames: inputFacts.frames ?? null,
    skippedFrames: inputFacts.skippedFrames ?? [],
    packets: { hello, dd, lsr, lsu, ack },
    lsas: { ...lsas, total: lsas.total + faults.invalidLsas, invalid: faults.invalidLsas },
    binSeconds: widthMs / 1000,
    areas: [...new Set(views.map(({ area }) => area))]
      .sort((a, b) => a - b)
      .map((area) => ({
        area: formatAddress(area),
        lsas: countsOf(views.filter((view) => view.area === area).map(({ tally }) => tally)),
        timeline: byScopeAndClass((cell) => [
          ...totals.timelineOf(area)[cell].binned(widthMs, Math.floor(spanMs / widthMs) + 1),
        ]),
      })),
    routers: routers.map((router) => routerSummary(aggregator, router)),
    busiestLsas: aggregator.lsdb.traffic.busiest(
      (visit) => aggregator.lsdb.forEach(null, visit),
      aggregator.addressBook,
    ),
    refresh: {
      predictions: predictionsOf(aggregator, inputFacts.baselines),
      spectra: spectraOf(rhythms, spanMs),
      synchronization: synchronizationOf(rhythms, spanMs),
    },
    changes: {
      total: totals.changes,
      latest: totals.latestChanges().flatMap(({ atMs, area, router, about, findings }) =>
        findings.map(({ kind, subject, text }) => ({
          atSeconds: secondsSince(startMs, atMs),
          area: formatAddress(area),
          scope: about === 'externals' ? ('external' as const) : ('internal' as const),
          router: formatAddress(router),
          kind,
          subject,
          text,
        })),
      ),
      heavyHitters: totals.hitters.ranking(startMs, aggregator.misconfigurations.sharedIds),
      storms: totals.storms.storms.map(({ fromMs, toMs, lsas, peakPerSecond }) => ({
        fromSeconds: secondsSince(startMs, fromMs),
        toSeconds: secondsSince(startMs, toMs),
        lsas,
        peakPerSecond,
      })),
    },
    misconfigurations: [
      ...[...aggregator.misconfigurations.found.values()].map(({ kind, atMs, area, routers: ids, text }) => ({
        kind,
        atSeconds: secondsSince(startMs, Math.max(atMs, startMs)),
        area: formatAddress(area),
        routers: ids.map(formatAddress),
        text,
      })),
      ...unevenBorders(aggregator, topology),
    ],
    vantages: views.map((view) => ({
      vantage: view.vantage.name,
      area: formatAddress(view.area),
      lsas: countsOf([view.tally]),
      duplicates: { ...view.causes },
      lan: lanRolesOf(aggregator, view),
    })),
    topology,
    warnings: [...(inputFacts.warnings ?? []), ...warningsOf(totals)],
  };
}
