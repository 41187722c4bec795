/** The routers and links of a scenario, each with the layers of settings that apply to it. */

import type { AreaConfig, InterfaceType } from '../../router-image/ospf/config.js';
import type { Position } from '../format/explicit-topology.js';
import { linkSettings, type LinkSettings } from '../format/link-settings.js';
import { area } from '../format/area.js';
import { areaId } from '../schema/fields/addresses.js';
import { isUnicast } from '../model/addresses.js';
import { routerSettings, type RouterSettings } from '../format/router-settings.js';
import type { OspfLayer } from '../format/ospf/resolve.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import { LimitExceeded, Problem } from '../schema/problems.js';
import { didYouMean, listed, quoted } from '../schema/wording.js';
import type { Path, RawObject } from '../schema/raw.js';
import { Pools } from './pools.js';

export interface Layer {
  /** Where the settings are written. */
  path: Path;
  settings: RawObject;
}

/** Something that has settings. The first layer is the scenario's defaults, and later ones win. */
export class Layered<Settings> {
  private cached: Settings | null = null;

  constructor(
    private readonly read: (raw: unknown) => Settings,
    private stack: readonly Layer[],
  ) {}

  get layers(): readonly Layer[] {
    return this.stack;
  }

  /** The layers merged, unconverted. Its `ospf` is only the last layer's: see `ospfLayers`. */
  get raw(): RawObject {
    return Object.assign({}, ...this.stack.map(({ settings }) => settings)) as RawObject;
  }

  get settings(): Settings {
    return (this.cached ??= this.read(this.raw));
  }

  get ospfLayers(): OspfLayer[] {
    return this.stack
      .filter(({ settings }) => settings.ospf !== undefined)
      .map(({ path, settings }) => ({ path: [...path, 'ospf'], keys: settings.ospf as RawObject }));
  }

  /** The path of the layer whose value for this key wins. */
  pathOf(key: string): Path {
    const layer = this.stack.findLast(({ settings }) => key in settings);
    return layer ? [...layer.path, key] : this.stack[1].path;
  }

  add(layer: Layer): void {
    this.stack = [...this.stack, layer];
    this.cached = null;
  }

  remove(layer: Layer): void {
    this.stack = this.stack.filter((each) => each !== layer);
    this.cached = null;
  }
}

export class LayoutRouter extends Layered<RouterSettings> {
  /** The router's link ends, in the order of its interfaces. */
  readonly ends: LayoutEnd[] = [];
  /** Its ID wherever no layer sets one. */
  allottedId = 0;
  /** How many of its last ends lead to a monitor. */
  monitorEnds = 0;

  constructor(
    readonly index: number,
    readonly name: string,
    readonly position: Position | null,
    layers: Layer[],
  ) {
    super(routerSettings.read, layers);
  }

  get id(): number {
    return this.settings.routerId ?? this.allottedId;
  }

  get loopback(): number {
    return this.settings.loopback ?? (isUnicast(this.id) ? this.id : this.allottedId);
  }

  get areas(): number[] {
    return [...new Set(this.ends.map(({ settings }) => settings.area))].sort((a, b) => a - b);
  }

  /** The area of its loopback. */
  get homeArea(): number {
    return this.settings.area ?? this.areas[0] ?? 0;
  }
}

export class LayoutEnd extends Layered<LinkSettings> {
  /** The index of this end among its link's ends. */
  readonly index: number;
  readonly interface: number;
  /** Set where any end of its link names an address. */
  ownAddress: number | null = null;

  constructor(
    readonly link: LayoutLink,
    readonly router: LayoutRouter,
    layers: Layer[],
  ) {
    super(linkSettings.read, layers);
    this.index = link.ends.push(this) - 1;
    this.interface = router.ends.push(this) - 1;
  }

  get type(): InterfaceType {
    return this.settings.networkType ?? (this.link.medium === 'pair' ? 'point-to-point' : 'broadcast');
  }

  get address(): number {
    if (this.link.borrowed) return this.link.borrowed[this.index];
    const { address, length } = this.link.subnet;
    return this.ownAddress ?? address + this.index + (length === 31 ? 0 : 1);
  }
}

export interface LayoutLink {
  index: number;
  name: string;
  path: Path;
  medium: 'pair' | 'lan';
  subnet: { address: number; length: number };
  /** The ends' addresses on an unnumbered link, whose `subnet` means nothing. */
  borrowed?: number[];
  ends: LayoutEnd[];
}

export interface LayoutVirtualLink {
  path: Path;
  ends: LayoutRouter[];
  area: number;
  ospf: RawObject;
}

export class Layout {
  readonly routers: LayoutRouter[] = [];
  /** Point-to-point links first, then LANs. */
  readonly links: LayoutLink[] = [];
  /** The monitors' own links, numbered after `links`. No selection sees them. */
  readonly monitorLinks: LayoutLink[] = [];
  readonly routersByName = new Map<string, LayoutRouter>();
  readonly linksByName = new Map<string, LayoutLink>();
  readonly areas = new Map<number, { path: Path; raw: RawObject; config: AreaConfig }>();
  readonly virtualLinks: LayoutVirtualLink[] = [];
  readonly pools = new Pools();
  work = 0;

  /** Counts steps of planning against `LIMITS.work`, since many events on many routers take quadratic time. */
  spend(work: number, path: Path): void {
    if ((this.work += work) <= LIMITS.work) return;
    throw new LimitExceeded(
      path,
      `planning would look at more than ${formatCount(LIMITS.work)} routers, links and routes in all, which is the limit. Use fewer or narrower overrides, events and lists.`,
    );
  }

  routerNamed(name: string, path: Path): LayoutRouter {
    const router = this.routersByName.get(name.normalize());
    if (router) return router;
    const names = [...this.routersByName.keys()];
    const hint = didYouMean(name, names) || ` The routers are ${listed(names)}.`;
    throw new Problem(path, `no router is named ${quoted(name)}.${hint}`);
  }

  /** An area as the scenario has it, or as one router does. */
  areaOf(id: number, router?: LayoutRouter): AreaConfig {
    const own = router?.settings.areas?.filter((entry) => areaId.read(entry.id) === id) ?? [];
    if (own.length > 0) return area.read(Object.assign({}, this.areas.get(id)?.raw, ...own));
    return this.areas.get(id)?.config ?? { id, type: 'normal', defaultCost: 1, ranges: [] };
  }
}
