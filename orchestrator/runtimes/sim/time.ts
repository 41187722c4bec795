/** How long a simulation takes. The costs are fitted, as docs/simulator.md describes. */

import { countPrefixes } from '../../../router-image/prefix-ranges.js';
import type { Action, Plan } from '../../model/plan.js';
import { runLength } from '../../model/run-length.js';

/** In seconds of CPU. */
const COST = {
  /** Loading the program, and compiling what becomes hot. */
  program: 1.5,
  /** A packet, sent and received. */
  packet: 5e-6,
  /** An LSA that crosses a link among many others. */
  copy: 1e-6,
  /** A router's LSA and routes in another's database and table, at a skipped start. */
  pair: 1e-6,
  /** A summary or external in one router's database and table. */
  route: 3e-6,
  /** A vertex in one SPF run. */
  vertex: 0.2e-6,
  /** A router's part in a row of the timeline. */
  sample: 3e-6,
};
/** In a full start, LSAs come one or two to a packet, in about this many instances. */
const INSTANCES_AT_START = 2;

/** The externals, and the other LSAs, that an action has flooded. */
function lsasOf(action: Action, ownLsas: number): { externals: number; others: number } {
  if (action.type === 'limit') return { externals: 0, others: 0 };
  if (action.type !== 'command') return { externals: 0, others: 2 };
  const { command } = action;
  if ('ranges' in command) return { externals: countPrefixes(command.ranges), others: 0 };
  return { externals: 0, others: command.type === 'refresh' ? command.fraction * ownLsas : 1 };
}

export function estimateSeconds(plan: Plan): number {
  const { routers, actions, coldStart, sampleIntervalMs } = plan;
  const seconds = runLength(plan).leastSeconds;
  const areas = new Map<number, { routers: number; ends: number }>();
  let [ends, hellos, externals, opaque, refreshShare] = [0, 0, 0, 0, 0];
  for (const { config } of routers) {
    for (const { id } of config.areas) {
      const area = areas.get(id) ?? { routers: 0, ends: 0 };
      areas.set(id, area);
      area.routers++;
      area.ends += config.interfaces.filter((each) => each.area === id).length;
    }
    for (const { settings } of config.interfaces) {
      ends++;
      hellos += (1000 * seconds) / settings.helloIntervalMs;
      if (settings.bfd) hellos += (1000 * seconds) / settings.bfd.intervalMs;
      if (settings.trafficEngineering) opaque++;
    }
    externals += countPrefixes(config.externals);
    const intervals = (1000 * seconds) / config.settings.refreshIntervalMs;
    refreshShare += (coldStart === 'skip' ? intervals : Math.floor(intervals)) / routers.length;
  }
  const meanOf = (of: (area: { routers: number; ends: number }) => number): number =>
    [...areas.values()].reduce((sum, area) => sum + area.routers * of(area), 0) / routers.length;
  // An LSA that is flooded alone is sent, and acknowledged, at about every end in its area.
  const flood = 1.5 * meanOf((area) => area.ends) * COST.packet;
  const spf = meanOf((area) => area.routers ** 2) * COST.vertex;
  const external = ends * COST.copy + routers.length * COST.route;
  const pairs = routers.length * meanOf((area) => area.routers);
  const summaries = areas.size > 1 ? routers.length * (routers.length + ends / 2) : 0;

  const firstExternal = coldStart === 'skip' && areas.size === 1 ? COST.pair / 2 : COST.route;
  let total =
    COST.program + pairs * COST.pair + summaries * COST.route + externals * routers.length * firstExternal;
  if (coldStart !== 'skip') {
    total += INSTANCES_AT_START * routers.length * flood * 0.5 + (externals + opaque) * ends * COST.copy;
  }
  total += hellos * COST.packet + refreshShare * ((routers.length + opaque) * flood + externals * external);
  total += ((routers.length * 1000 * seconds) / sampleIntervalMs) * COST.sample;
  const spfSeconds = new Set<number>();
  for (const { atMs, action } of actions) {
    const lsas = lsasOf(action, 1 + (externals + opaque) / routers.length);
    total += lsas.externals * external + lsas.others * flood;
    if (lsas.others > 0) spfSeconds.add(Math.floor(atMs / 1000));
  }
  return total + 2 * spfSeconds.size * spf;
}
