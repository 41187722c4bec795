import { formatAddress } from '../../../router-image/ospf/address.js';
import type { Aggregator } from './aggregator.js';
import type { Prediction } from './analysis.js';
import type { AreaView } from './area-view.js';

const HOUR_MS = 3_600_000;

/** The LSAs that are flooded in an area, and their refreshes. */
export interface Baseline {
  lsas: number;
  perHour: number;
}

/** Predicts one refresh in each interval for each LSA that a vantage point has seen. */
function fromDatabase({ lsdb, nowMs, refreshIntervalMs }: Aggregator, views: AreaView[]): Baseline[] {
  const counts = views.map(() => 0);
  lsdb.forEach(null, (entry) => {
    if (entry.doNotAge || !entry.isLive(nowMs)) return;
    for (let index = 0; index < views.length; index++) if (views[index].hasSeen(entry)) counts[index]++;
  });
  return counts.map((lsas) => ({ lsas, perHour: (lsas * HOUR_MS) / refreshIntervalMs }));
}

/** `configured` is by area. */
export function predictionsOf(
  aggregator: Aggregator,
  configured?: ReadonlyMap<number, Baseline>,
): Prediction[] {
  const views = aggregator.sortedViews();
  const seen = fromDatabase(aggregator, views);
  return views.flatMap(({ area, vantage, steadyFromMs, steadyRefreshes }, index) => {
    const { lsas, perHour } = configured?.get(area) ?? seen[index];
    const steadyMs = Math.max(0, vantage.lastMs - steadyFromMs);
    const prediction: Prediction = {
      vantage: vantage.name,
      area: formatAddress(area),
      from: configured?.has(area) ? 'scenario' : 'database',
      lsas,
      predictedPerHour: perHour,
      countedPerHour:
        steadyMs >= aggregator.refreshIntervalMs ? (steadyRefreshes * HOUR_MS) / steadyMs : null,
      hours: steadyMs / HOUR_MS,
    };
    return lsas > 0 ? [prediction] : [];
  });
}
