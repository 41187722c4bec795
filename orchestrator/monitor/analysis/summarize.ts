import { formatAddress } from '../../../router-image/ospf/address.js';
import type { Aggregator } from './aggregator.js';
import { REFRESH_STRATEGIES } from './analysis.js';
import type { Analysis, FrameCounts, RouterSummary, SkippedFrames, Spectrum } from './analysis.js';
import type { Advertiser } from './database.js';
import { lanRolesOf } from './lan-roles.js';
import { Ledger, TIMELINE_BINNING } from './ledger.js';
import { predictionsOf } from './prediction.js';
import type { Baseline } from './prediction.js';
import type { Rhythm } from './rhythm.js';
import { secondsSince, widthFor } from './series.js';
import { spectrumOf } from './spectrum.js';
import { synchronizationOf } from './synchronization.js';
import { byScopeAndClass, countsOf } from './tally.js';
import { topologyOf } from './topology.js';

/** What the aggregator cannot know of its input. */
export interface Provenance {
  sources: string[];
  frames?: FrameCounts;
  skippedFrames?: SkippedFrames[];
  warnings?: string[];
  /** By area, from a scenario. */
  baselines?: ReadonlyMap<number, Baseline>;
}

function warningsOf({ faults, packets }: Ledger): string[] {
  const { invalidLsas, damaged, cutShort, unchecked } = faults;
  return [
    packets.every((count) => count === 0) && 'No OSPFv2 packet was found.',
    cutShort > 0 &&
      `OSPF packets that were captured only in part: ${cutShort}. Their later LSAs are missing. Capture with -s 0.`,
    damaged > 0 &&
      `OSPF packets that are malformed or fail their checksum: ${damaged}. They are counted and not analysed.`,
    unchecked > 0 &&
      `OSPF packets that fail their checksum where none has held: ${unchecked}. They are analysed, as the capture may have been rewritten.`,
    invalidLsas > 0 &&
      `LSAs that are incomplete, malformed or fail a checksum: ${invalidLsas}. They are in the total and in no class.`,
  ].filter((warning) => warning !== false);
}

function routerSummary({ places }: Aggregator, { id, tally, rhythm }: Advertiser): RouterSummary {
  const seconds = (ms: number | null): number | null => ms && secondsSince(0, ms);
  return {
    router: formatAddress(id),
    name: places.nameOf(id),
    lsas: countsOf([tally]),
    refresh: {
      strategy: rhythm.strategy(),
      periodSeconds: seconds(rhythm.periodMs),
      deviationSeconds: seconds(rhythm.deviationMs),
    },
  };
}

function spectraOf(rhythms: Rhythm[], spanMs: number): Spectrum[] {
  return REFRESH_STRATEGIES.flatMap((strategy) => {
    const members = rhythms.filter((rhythm) => rhythm.strategy() === strategy);
    return (strategy !== 'unknown' && spectrumOf(strategy, members, spanMs)) || [];
  });
}

export function summarize(aggregator: Aggregator, provenance: Provenance): Analysis {
  const { nowMs } = aggregator;
  const views = aggregator.sortedViews();
  const ledger = aggregator.ledger ?? new Ledger(nowMs, aggregator.places);
  const { startMs, faults } = ledger;
  const spanMs = nowMs - startMs;
  const widthMs = widthFor(TIMELINE_BINNING, spanMs);
  const routers = [...aggregator.database.routers.values()].sort((a, b) => a.id - b.id);
  const rhythms = routers.map(({ rhythm }) => rhythm);
  const lsas = countsOf(views.map(({ tally }) => tally));
  const [, hello, dd, lsr, lsu, ack] = ledger.packets;
  return {
    version: 1,
    sources: provenance.sources,
    start: aggregator.ledger && new Date(startMs).toISOString(),
    seconds: secondsSince(startMs, nowMs),
    frames: provenance.frames ?? null,
    skippedFrames: provenance.skippedFrames ?? [],
    packets: { hello, dd, lsr, lsu, ack },
    lsas: { ...lsas, total: lsas.total + faults.invalidLsas, invalid: faults.invalidLsas },
    binSeconds: widthMs / 1000,
    areas: [...new Set(views.map(({ area }) => area))]
      .sort((a, b) => a - b)
      .map((area) => ({
        area: formatAddress(area),
        lsas: countsOf(views.filter((view) => view.area === area).map(({ tally }) => tally)),
        timeline: byScopeAndClass((cell) => [
          ...ledger.timelineOf(area)[cell].binned(widthMs, Math.floor(spanMs / widthMs) + 1),
        ]),
      })),
    routers: routers.map((router) => routerSummary(aggregator, router)),
    refresh: {
      predictions: predictionsOf(aggregator, provenance.baselines),
      spectra: spectraOf(rhythms, spanMs),
      synchronization: synchronizationOf(rhythms, spanMs),
    },
    changes: {
      total: ledger.changes,
      latest: ledger.latestChanges().flatMap(({ atMs, area, router, about, findings }) =>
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
      heavyHitters: ledger.hitters.ranking(startMs),
      storms: ledger.storms.storms.map(({ fromMs, toMs, lsas, peakPerSecond }) => ({
        fromSeconds: secondsSince(startMs, fromMs),
        toSeconds: secondsSince(startMs, toMs),
        lsas,
        peakPerSecond,
      })),
    },
    vantages: views.map((view) => ({
      vantage: view.vantage.name,
      area: formatAddress(view.area),
      lsas: countsOf([view.tally]),
      duplicates: { ...view.causes },
      lan: lanRolesOf(aggregator, view),
    })),
    topology: topologyOf(aggregator),
    warnings: [...(provenance.warnings ?? []), ...warningsOf(ledger)],
  };
}
