/** What a scenario's configuration tells the monitor. */

import { settingOf } from '../../router-image/mechanisms/define.js';
import { floodReduction } from '../../router-image/mechanisms/flood-reduction.js';
import type { InterfaceConfig } from '../../router-image/ospf/config.js';
import { GROUP_JITTER } from '../../router-image/ospf/origination/refresh.js';
import type { OspfSettings } from '../../router-image/ospf/settings.js';
import { GroundTruth } from '../metrics/ground-truth.js';
import type { LinkEnd, Plan } from '../model/plan.js';
import type { Baseline } from './analysis/prediction.js';

const HOUR_MS = 3_600_000;
/** The logistic curve with this slope is within 0.01 of the normal distribution. */
const LOGISTIC_AS_NORMAL = 1.702;

export interface ScenarioHints {
  names: Map<number, string>;
  baselines: Map<number, Baseline>;
  refreshIntervalMs: number;
}

/**
 * An LSA waits for the first tick of the group timer after it falls due. The mean count of ticks is the sum over k of
 * the chance that k ticks are too few, and the time of k ticks is close to normal.
 */
function groupPeriodOf(intervalMs: number, groupMs: number): number {
  const needed = intervalMs / groupMs;
  let ticks = Math.max(1, Math.floor(needed * (1 - GROUP_JITTER)));
  for (let k = ticks; k * (1 - GROUP_JITTER) < needed; k++) {
    const deviations = (needed - k) / (GROUP_JITTER * Math.sqrt(k / 3));
    ticks += 1 / (1 + Math.exp(-LOGISTIC_AS_NORMAL * deviations));
  }
  return ticks * groupMs;
}

function periodOf(settings: OspfSettings): number {
  const { refreshIntervalMs, refresh } = settings;
  const reduction = settingOf(floodReduction, settings);
  if (reduction) return reduction.forcedIntervalMs ?? Infinity;
  return refresh.strategy === 'group' ? groupPeriodOf(refreshIntervalMs, refresh.groupMs) : refreshIntervalMs;
}

/** Tells `count` of the LSAs that each router originates into each area, while the whole network is up. */
function countLsas(truth: GroundTruth, count: (area: number, router: number, lsas: number) => void): void {
  const { topology, routes, plan } = truth;
  const interfaceAt = ({ router, interface: index }: LinkEnd): InterfaceConfig =>
    plan.routers[router].config.interfaces[index];

  topology.attachments.forEach((areas, router) => {
    for (const { id } of areas) {
      const engineered = plan.routers[router].config.interfaces.filter(
        ({ area, settings }) => area === id && settings.opaque && settings.trafficEngineering,
      );
      const adjacent = engineered.filter((each) => {
        const index = plan.routers[router].config.interfaces.indexOf(each);
        return plan.links[truth.linksOf[router][index]].ends.length > 1;
      });
      // Its router-LSA; and with traffic engineering, one LSA for its address and one for each link.
      count(id, router, 1 + Math.min(engineered.length, 1) + adjacent.length);
    }
  });
  for (const { ends } of plan.links) {
    const idOf = (end: LinkEnd): number => plan.routers[end.router].config.routerId;
    const designated = ends
      .filter((end) => interfaceAt(end).type === 'broadcast' && interfaceAt(end).priority > 0)
      .sort((a, b) => interfaceAt(b).priority - interfaceAt(a).priority || idOf(b) - idOf(a))
      .at(0);
    if (designated && ends.length > 1) count(interfaceAt(designated).area, designated.router, 1);
  }
  for (const [area, summaries] of routes.summaries) {
    for (const { border, networks, boundaries } of summaries)
      count(area, border, networks.size + boundaries.size);
  }
  const normal = [...topology.graphs.values()].filter(({ id, routers }) =>
    [...routers.keys()].some((router) => topology.isNormal(router, id)),
  );
  for (const block of routes.blocks) {
    for (const { router, nssa } of block.adverts) {
      for (const area of nssa === null ? normal.map(({ id }) => id) : [nssa])
        count(area, router, block.count);
    }
  }
}

export function hintsOf(plan: Plan): ScenarioHints {
  const truth = new GroundTruth(plan);
  const baselines = new Map<number, Baseline>();
  countLsas(truth, (area, router, lsas) => {
    const baseline = baselines.get(area) ?? { lsas: 0, perHour: 0 };
    baseline.lsas += lsas;
    baseline.perHour += (lsas * HOUR_MS) / periodOf(plan.routers[router].config.settings);
    baselines.set(area, baseline);
  });
  return {
    names: new Map([...truth.routersById].map(([id, router]) => [id, plan.routers[router].name])),
    baselines,
    refreshIntervalMs: Math.max(...plan.routers.map(({ config }) => config.settings.refreshIntervalMs)),
  };
}
