/** What summary-LSAs show of the ABRs' ranges and default routes, and of the areas that were not seen. */

import {
  formatAddress,
  formatPrefix,
  lengthOf,
  networkOf,
  parseAddress,
  parsePrefix,
  prefixKey,
} from '../../../router-image/ospf/address.js';
import type { Prefix } from '../../../router-image/ospf/address.js';
import { BACKBONE } from '../../../router-image/ospf/config.js';
import { AS_SCOPE } from '../../../router-image/ospf/host.js';
import { LINK, ROUTER_FLAG } from '../../../router-image/ospf/wire/lsa-body.js';
import type { ExternalBody, SummaryBody } from '../../../router-image/ospf/wire/lsa-body.js';
import { EXTERNAL_LSA, LS_INFINITY, NSSA_LSA, SUMMARY_LSA } from '../../../router-image/ospf/wire/lsa.js';
import { UnionFind } from '../../model/union-find.js';
import type { SeenBorder, SeenTopology } from './analysis.js';
import { about } from './left-out.js';
import { stubPrefix, type LsaSource, type RouterLsa, type RouterLsas } from './router-lsas.js';

/** They must fit a router-LSA, beside the ABR's own entries. */
const MOST_KEPT = 5000;

type Prefixes = Map<number, Prefix>;
type Summaries = Map<number, Prefix & { cost: number }>;

const keyOf = ({ address, length }: Prefix): number => prefixKey(address, length);

function entryIn<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  if (!map.has(key)) map.set(key, create());
  return map.get(key) as V;
}

/** For each router-LSA, the prefixes that its router reaches within that area. */
function reachedPrefixes(
  routerLsas: RouterLsas,
  { links, lans }: Pick<SeenTopology, 'links' | 'lans'>,
): (own: RouterLsa) => Prefixes {
  const areas = new Map<number, { joined: UnionFind; pieces: Map<number, Prefixes> }>();
  const areaOf = (id: number): { joined: UnionFind; pieces: Map<number, Prefixes> } =>
    entryIn(areas, id, () => ({ joined: new UnionFind(), pieces: new Map() }));
  const idOf = (text: string): number => parseAddress(text) as number;
  for (const { area, ends } of [...links, ...lans])
    for (const { router } of ends) areaOf(idOf(area)).joined.union(idOf(router), idOf(ends[0].router));
  const reached = ({ area, id }: Pick<RouterLsa, 'area' | 'id'>): Prefixes =>
    entryIn(areaOf(area).pieces, areaOf(area).joined.find(id), () => new Map());
  for (const own of routerLsas.values()) {
    for (const stub of own.links.filter(({ type }) => type === LINK.stub).map(stubPrefix))
      reached(own).set(keyOf(stub), stub);
  }
  for (const { area, ends, subnet } of lans) {
    const prefix = parsePrefix(subnet) as Prefix;
    reached({ area: idOf(area), id: idOf(ends[0].router) }).set(keyOf(prefix), prefix);
  }
  return reached;
}

function longestAround({ address, length }: Prefix, summaries: Summaries): Prefix | undefined {
  for (let shorter = length - 1; shorter > 0; shorter--) {
    const found = summaries.get(prefixKey(networkOf(address, shorter), shorter));
    if (found) return found;
  }
  return undefined;
}

export class SeenSummaries {
  private readonly summaries = new Map<RouterLsa, Summaries>();
  private readonly defaultCosts = new Map<RouterLsa, number>();
  private readonly inBackbone = new Set<number>();
  private readonly reached: (own: RouterLsa) => Prefixes;
  private readonly filtered: string[] = [];
  private readonly unplaced: string[] = [];

  constructor(
    private readonly source: LsaSource,
    routerLsas: RouterLsas,
    segments: Pick<SeenTopology, 'links' | 'lans'>,
  ) {
    const { lsdb, nowMs } = source;
    this.reached = reachedPrefixes(routerLsas, segments);
    for (const type of [SUMMARY_LSA, NSSA_LSA]) {
      lsdb.forEach(type, (entry) => {
        const { scope, router } = entry.group;
        if (!entry.isLive(nowMs)) return;
        const own = routerLsas.get(`${scope} ${router.id}`);
        const { mask, metric: cost } = entry.body() as SummaryBody | ExternalBody;
        const summary = { address: networkOf(entry.id, lengthOf(mask)), length: lengthOf(mask), cost };
        if (cost === LS_INFINITY) return;
        // An ABR's default route in an NSSA is the area's, unless it has that route as an external of its own.
        const isGiven = (): boolean =>
          type === SUMMARY_LSA ||
          (((own?.flags ?? 0) & ROUTER_FLAG.abr) !== 0 &&
            !lsdb.find(AS_SCOPE, EXTERNAL_LSA, router.id, 0)?.isLive(nowMs));
        if (own && mask === 0 && scope !== BACKBONE && isGiven()) this.defaultCosts.set(own, cost);
        else if (type === NSSA_LSA) return;
        else if (!own) this.unplaced.push(formatPrefix(summary));
        else entryIn(this.summaries, own, () => new Map()).set(keyOf(summary), summary);
        if (scope === BACKBONE) this.inBackbone.add(keyOf(summary));
      });
    }
  }

  /** What one router does as an ABR, given its router-LSAs. Undefined if it is none. */
  borderOf(owns: RouterLsa[]): SeenBorder | undefined {
    if (!owns.some((own) => this.summaries.has(own) || this.defaultCosts.has(own))) return undefined;
    const ranges = new Map(owns.map((own) => [own, this.rangesOf(own, owns)]));
    const isExplained = (key: number): boolean =>
      owns.some((own) => this.reached(own).has(key) || ranges.get(own)?.has(key));
    const backbone = owns.find(({ area }) => area === BACKBONE);
    const beyond: Summaries = new Map();
    for (const own of owns) {
      for (const [key, summary] of this.summaries.get(own) ?? []) {
        // Into its other areas an ABR passes on what it has from the backbone.
        const isPassedOn = backbone && own !== backbone;
        if (isExplained(key) || (isPassedOn && this.inBackbone.has(key))) continue;
        if (isPassedOn || summary.cost > 0xffff || beyond.size >= MOST_KEPT)
          this.unplaced.push(formatPrefix(summary));
        else beyond.set(key, summary);
      }
    }
    return {
      areas: owns.map((own) => ({
        area: formatAddress(own.area),
        ...(this.defaultCosts.has(own) && { defaultCost: this.defaultCosts.get(own) }),
        ...(owns.some((other) => other !== own && this.summaries.has(other)) && {
          ranges: [...(ranges.get(own) ?? [])]
            .sort(([a], [b]) => a - b)
            .map(([, range]) => formatPrefix(range)),
        }),
      })),
      beyond: [...beyond]
        .sort(([a], [b]) => a - b)
        .map(([, summary]) => ({ prefix: formatPrefix(summary), cost: summary.cost })),
    };
  }

  /** To be asked once every router has been. */
  notes(): string[] {
    return [
      ...about('Summaries that nothing else in the LSAs accounts for are left out', this.unplaced),
      ...about(
        'An ABR keeps these out of the backbone, and in the scenario will not (add "ranges" with "advertise": false)',
        this.filtered,
      ),
    ];
  }

  /** A summary is a range of an area if it goes out in place of a prefix of that area. */
  private rangesOf(inner: RouterLsa, owns: RouterLsa[]): Prefixes {
    const ranges: Prefixes = new Map();
    for (const outer of owns) {
      const summaries = this.summaries.get(outer);
      if (outer === inner || !summaries) continue;
      for (const [key, prefix] of this.reached(inner)) {
        if (summaries.has(key) || this.reached(outer).has(key)) continue;
        const range = longestAround(prefix, summaries);
        if (range && !(inner.area === BACKBONE && this.inBackbone.has(keyOf(range))))
          ranges.set(keyOf(range), range);
        else if (outer.area === BACKBONE && this.source.isComplete) this.filtered.push(formatPrefix(prefix));
      }
    }
    return ranges;
  }
}
