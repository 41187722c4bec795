/** What a remedy costs a network with no storm. This is always simulated, with stormlab's own router. */

import type { Plan } from '../../../model/plan.js';
import { SIMULATOR } from '../../../model/runtimes.js';
import type { QuietFigures } from '../../../model/searches.js';
import type { RawObject } from '../../../schema/raw.js';
import { loadIfValid, without } from '../editable.js';
import type { Editable } from '../editable.js';
import type { Graph } from '../graph.js';
import type { Outcome, Search } from '../search.js';
import { labelOf } from './changes.js';
import type { Change } from './changes.js';
import type { Judge } from './judge.js';

const IDLE_SECONDS = 120;
const FLOODED_ROUTES = 100;
/** Differences smaller than these are not worth ranking by. */
const FLOORS: Record<keyof QuietFigures, number> = {
  packetsPerSecond: 0.1,
  silentCutSeconds: 0.1,
  cutSeconds: 0.1,
  floodSeconds: 0.1,
};
/** Timers are jittered, so this much either way is chance. */
const NOISE = Math.log(1.1);

export interface Price {
  before: QuietFigures;
  after: QuietFigures;
}

/** The sum, over the figures that get worse, of the logarithm of how many times worse. */
export function costOf({ before, after }: Price): number {
  return (Object.keys(FLOORS) as (keyof QuietFigures)[]).reduce((sum, figure) => {
    const [was, is] = [before, after].map((each) => (each[figure] ?? 1000) + FLOORS[figure]);
    return sum + (Math.log(is / was) > NOISE ? Math.log(is / was) : 0);
  }, 0);
}

function quiet(resolved: RawObject): RawObject {
  const { topology, defaults } = resolved as Editable & { defaults: { router: RawObject } };
  const ours = (router: RawObject): RawObject => without(router, 'kind', 'image', 'config', 'memory');
  return {
    ...without(resolved, 'expect', 'timeout', 'duration', 'warmUp', 'runtime', 'monitors', 'traffic'),
    coldStart: 'skip',
    sampleInterval: '10s',
    events: [],
    defaults: { ...defaults, router: ours(defaults.router) },
    topology: { ...topology, routers: topology.routers.map(ours) },
  };
}

/** The link is the busiest of those that the changes touch. */
export async function priceOf(search: Search, judge: Judge, graph: Graph, changes: Change[]): Promise<Price> {
  const [test] = judge.tests;
  const load = graph.load();
  const touches = (link: number): boolean =>
    changes.some(
      ({ only, setting }) =>
        !only ||
        (setting.ofLinks ? [link] : graph.neighbors[link]).some((each) =>
          only.includes(graph.parts[each].name),
        ),
    );
  const links = [...graph.parts.keys()].slice(graph.routers).filter(touches);
  const busiest = links.sort((a, b) => load[b] - load[a]).slice(0, 1);
  const [cut, source] = [busiest, busiest.map((link) => graph.neighbors[link][0])].map((vertices) =>
    vertices.map((vertex) => graph.parts[vertex].name),
  );
  const probes: [string, RawObject][] = [
    ['at rest', { duration: `${IDLE_SECONDS}s` }],
    ['a silent cut', { events: [{ type: 'link-down', links: cut, silent: true }] }],
    ['a cut', { events: [{ type: 'link-down', links: cut }] }],
    ['a small flood', { events: [{ type: 'inject-externals', routers: source, count: FLOODED_ROUTES }] }],
  ];
  const figuresWith = async (some: Change[]): Promise<QuietFigures> => {
    const { plan, resolved } = judge.loadKnown(test, some);
    const network = quiet(resolved);
    const [idle, ...others] = await search.some(probes, ([what, keys]) => {
      const loaded = loadIfValid(test.given.subject.loader.derived, { ...network, ...keys });
      return loaded && { stage: 'price', tried: `${labelOf(some)}: ${what}`, loaded, runtime: SIMULATOR };
    });
    const [silentCutSeconds, cutSeconds, floodSeconds] = others.map(
      (outcome) => outcome?.trial.metrics?.routeConvergenceSeconds ?? null,
    );
    return { packetsPerSecond: packetRateOf(idle, plan), silentCutSeconds, cutSeconds, floodSeconds };
  };
  return { before: await figuresWith([]), after: await figuresWith(changes) };
}

/** No metric counts BFD's packets. Each session sends at the slower end's interval, less 12.5% of jitter (RFC 5880 §6.8.7). */
function bfdRateOf({ routers, links }: Plan): number {
  let rate = 0;
  for (const { ends } of links) {
    const intervalsMs = ends.flatMap(
      (end) => routers[end.router].config.interfaces[end.interface].settings.bfd?.intervalMs ?? [],
    );
    for (const [index, own] of intervalsMs.entries())
      for (const other of intervalsMs.slice(0, index)) rate += (2 * 1000) / (0.875 * Math.max(own, other));
  }
  return rate;
}

function packetRateOf(idle: Outcome | null, plan: Plan): number | null {
  const sent = idle?.result?.metrics.packetsSent ?? null;
  return sent === null ? null : Number((sent / IDLE_SECONDS + bfdRateOf(plan)).toPrecision(3));
}
