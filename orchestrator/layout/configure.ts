/** From a layout, as its settings stand, to what routers and links are told. */

import type { PrefixRange } from '../../router-image/ospf/address.js';
import { BACKBONE } from '../../router-image/ospf/config.js';
import type {
  ExternalRange,
  InterfaceConfig,
  RouterConfig,
  StubRange,
} from '../../router-image/ospf/config.js';
import { linkTypeOf } from '../../router-image/ospf/link-types.js';
import { object } from '../schema/fields/composites.js';
import { EXTERNAL_ATTRIBUTES } from '../format/router-settings.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import type { OspfFormat } from '../format/ospf/format.js';
import {
  OspfResolver,
  warnOfRouterWideKeys,
  type OspfLayer,
  type ResolvedOspf,
} from '../format/ospf/resolve.js';
import { findGroups, priorityOf } from './router-groups.js';
import { checkPeerConfig } from './peers/check.js';
import { withSharedKey } from './peers/shared-key.js';
import type { Impairment, Limits } from '../model/plan.js';
import { countPrefixes, withExternals } from '../../router-image/prefix-ranges.js';
import { Problem, Problems } from '../schema/problems.js';
import { derivedSeed } from '../model/random.js';
import { quoted } from '../schema/wording.js';
import { differences, type RawObject } from '../schema/raw.js';
import { PROFILES, type ProfileName } from '../format/ospf/profiles.js';
import type { LayoutEnd, LayoutRouter, Layout } from './layout.js';
import { checkUnnumbered } from './unnumbered.js';

export const PLAIN_EXTERNAL = object(EXTERNAL_ATTRIBUTES).read({});

export function impairmentOf({ settings }: LayoutEnd, blocked: boolean): Impairment {
  const { delayMs, jitterMs, loss, duplicate, reorder, corrupt, rate } = settings;
  return { delayMs, jitterMs, loss, duplicate, reorder, corrupt, bitsPerSecond: rate, blocked };
}

export function limitsOf({ settings: { cpu, processing } }: LayoutRouter): Limits {
  if (!processing?.cpuTime) return { cpu, processing };
  const { cpuTime, ...costs } = processing;
  for (const item of Object.keys(costs) as (keyof typeof costs)[])
    if (item !== 'ackShare') costs[item] /= Math.min(cpu ?? 1, 1);
  return { cpu, processing: costs, imitates: cpuTime };
}

/** Of entries that name the same prefix, the last holds. */
export function distinctExternals(ranges: readonly ExternalRange[]): ExternalRange[] {
  if (ranges.length < 2) return [...ranges];
  const half = ranges.length >> 1;
  return withExternals(distinctExternals(ranges.slice(0, half)), distinctExternals(ranges.slice(half)));
}

export class Configurator {
  private readonly ospf: OspfResolver;
  /** The router groups are found once, so that they stay as they are through a run. */
  private groups: Map<LayoutRouter, string | number> | null = null;
  private readonly allotted = new Map<string, PrefixRange>();

  constructor(
    private readonly layout: Layout,
    private readonly seed: number,
    readonly format: OspfFormat,
    public problems: Problems,
  ) {
    this.ospf = new OspfResolver(format);
  }

  /** The router's OSPF settings, or with `more` those of one of its interfaces. */
  ospfOf(router: LayoutRouter, more: OspfLayer[] = []): ResolvedOspf {
    for (const layer of more) warnOfRouterWideKeys(layer, this.problems);
    return this.ospf.resolve(router.settings.profile, [...router.ospfLayers, ...more], this.problems);
  }

  /** Whether the keys that its profile sets have the profile's values. */
  followsProfile(router: LayoutRouter): boolean {
    const { profile } = router.settings;
    const changed = differences(
      this.ospfOf(router).filled,
      this.ospf.resolve(profile, [], this.problems).filled,
    );
    return Object.keys(PROFILES[profile].ospf).every((key) => !(key in changed));
  }

  /** What a router would have with nothing but these settings. */
  ospfOfDefaults(profile: ProfileName, keys: RawObject): ResolvedOspf {
    return this.ospf.resolve(profile, [{ path: [], keys }], new Problems());
  }

  externalsOf(router: LayoutRouter): ExternalRange[] {
    const { externals } = router.settings;
    if (typeof externals !== 'number') {
      this.layout.spend(40 * externals.length, router.pathOf('externals'));
      return distinctExternals(externals);
    }
    return this.allot(router, 'externals', externals).map((range) => ({ ...range, ...PLAIN_EXTERNAL }));
  }

  configOf(router: LayoutRouter, externals: ExternalRange[]): RouterConfig {
    const own = this.ospfOf(router);
    const interfaces = router.ends.map((end) => this.interfaceOf(end, own));
    const stubs = this.stubsOf(router);
    const virtualLinks = this.layout.virtualLinks
      .filter(({ ends }) => ends.includes(router))
      .map(({ path, ends, area, ospf }) => ({
        peerId: ends[ends[0] === router ? 1 : 0].id,
        transitArea: area,
        settings: withSharedKey(
          this.ospfOf(router, [{ path: [...path, 'ospf'], keys: ospf }]).settings,
          ends,
          this.problems,
        ),
      }));
    const areas = new Set([...interfaces, ...stubs].map(({ area }) => area));
    for (const { transitArea } of virtualLinks) areas.add(BACKBONE).add(transitArea);
    checkRouterLsaSize(router, stubs);
    const config = {
      routerId: router.id,
      seed: derivedSeed(this.seed, `router ${router.name}`),
      interfaces,
      areas: [...areas].sort((a, b) => a - b).map((id) => this.layout.areaOf(id, router)),
      virtualLinks,
      stubs,
      externals,
      settings: own.settings,
      ...(router.settings.drained && { drained: true as const }),
    };
    checkPeerConfig(this.layout, router, config, this.problems);
    return config;
  }

  private interfaceOf(end: LayoutEnd, own: ResolvedOspf): InterfaceConfig {
    const { area, cost, priority, mtu, rate, networkType } = end.settings;
    const { subnet, borrowed, ends } = end.link;
    if (borrowed) checkUnnumbered(this.layout, end, this.problems);
    if (networkType === 'point-to-point' && ends.length > 2) {
      const message = `${quoted(end.link.name)} has ${ends.length} routers, and "point-to-point" takes two. Try "point-to-multipoint".`;
      this.problems.error(end.pathOf('networkType'), message);
    }
    const more = end.ospfLayers;
    const { settings: raw, grouping } = more.length > 0 ? this.ospfOf(end.router, more) : own;
    const settings = withSharedKey(raw, ends, this.problems);
    const isDerived = grouping !== null && settings.adjacencyPriority === null;
    if (isDerived) this.groups ??= findGroups(this.layout.routers, (router) => this.ospfOf(router).grouping);
    return {
      name: `eth${end.interface}`,
      address: end.address,
      prefixLength: borrowed ? 32 : subnet.length,
      ...(borrowed && { unnumbered: true }),
      area,
      type: end.type,
      cost,
      priority,
      mtu,
      bitsPerSecond: rate,
      settings:
        isDerived && this.groups
          ? { ...settings, adjacencyPriority: priorityOf(end, this.groups) }
          : settings,
    };
  }

  private stubsOf(router: LayoutRouter): StubRange[] {
    const { prefixes, loopbackCost } = router.settings;
    const home = router.homeArea;
    if (typeof prefixes !== 'number') this.layout.spend(20 * prefixes.length, router.pathOf('prefixes'));
    const listed =
      typeof prefixes === 'number'
        ? this.allot(router, 'prefixes', prefixes).map((range) => ({ ...range, cost: 0, area: home }))
        : prefixes.map((stub) => ({ ...stub, area: stub.area ?? home }));
    return [{ address: router.loopback, length: 32, count: 1, cost: loopbackCost, area: home }, ...listed];
  }

  /** Allots addresses for a count. A count that returns to an earlier value gets the same addresses again. */
  private allot(router: LayoutRouter, key: 'prefixes' | 'externals', count: number): PrefixRange[] {
    if (count === 0) return [];
    const identity = `${key} ${router.index} ${count}`;
    const range = this.allotted.get(identity) ?? this.layout.pools[key].take(32, count, router.pathOf(key));
    this.allotted.set(identity, range);
    return [range];
  }
}

function checkRouterLsaSize(router: LayoutRouter, stubs: StubRange[]): void {
  const sizes = new Map<number, number>();
  const add = (area: number, links: number): unknown => sizes.set(area, (sizes.get(area) ?? 0) + links);
  for (const stub of stubs) add(stub.area, stub.count);
  for (const { link, settings, type } of router.ends) {
    const { electsDr, stub } = linkTypeOf({ type, unnumbered: link.borrowed && true });
    add(settings.area, electsDr ? 1 : link.ends.length - (stub ? 0 : 1));
  }
  const largest = Math.max(...sizes.values());
  if (largest <= LIMITS.routerLsaLinks) return;
  throw new Problem(
    countPrefixes(stubs) > 1 ? router.pathOf('prefixes') : ['topology'],
    `${quoted(router.name)} would need ${formatCount(largest)} entries in a router-LSA, which holds ` +
      `${formatCount(LIMITS.routerLsaLinks)}: one for each prefix and two for each link. Spread them over more routers.`,
  );
}
