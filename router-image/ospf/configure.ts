/** Makes a running router's areas and interfaces match a configuration, disturbing only those that differ. */

import { Interface } from './adjacency/interface.js';
import { Area } from './area.js';
import { BACKBONE } from './config.js';
import type { AreaConfig, InterfaceConfig, RouterConfig, VirtualLinkConfig } from './config.js';
import { reviewParallelLinks } from './congestion/parallel-link-flooding.js';
import type { Core } from './core.js';
import { retime } from './retime.js';
import { setRanges } from './routing/ranges.js';
import type { OspfSettings } from './settings.js';

/** What every IP host must accept whole (RFC 2328 A.1), as a virtual link's path is unknown. */
const VIRTUAL_LINK_MTU = 576;

/** A switch that only makes sense for a whole router is on if any interface has it on. */
function routerWide({ settings, interfaces }: RouterConfig): OspfSettings {
  const merged = Object.entries(settings).map(([key, value]) => {
    const isOff = value === null || value === false;
    const given = interfaces.map((each) => each.settings[key as keyof OspfSettings]);
    return [key, isOff ? (given.find(Boolean) ?? value) : value] as const;
  });
  return Object.fromEntries(merged) as unknown as OspfSettings;
}

function asInterface({ settings }: VirtualLinkConfig, index: number): InterfaceConfig {
  const fixed = { address: 0, prefixLength: 0, area: BACKBONE, cost: 0, priority: 0, bitsPerSecond: null };
  return { ...fixed, name: `virtual${index}`, type: 'point-to-point', mtu: VIRTUAL_LINK_MTU, settings };
}

function areasOf({ areas, interfaces, stubs, virtualLinks }: RouterConfig): AreaConfig[] {
  const used = [...interfaces, ...stubs].map(({ area }) => area).concat(virtualLinks.map(() => BACKBONE));
  return [...new Set(used)]
    .sort((a, b) => a - b)
    .map((id) => areas.find((area) => area.id === id) ?? { id, type: 'normal', defaultCost: 1, ranges: [] });
}

export function configure(core: Core, config: RouterConfig, carrier: readonly boolean[]): void {
  const areas = areasOf(config);
  const configs = [...config.interfaces, ...config.virtualLinks.map(asInterface)];
  const virtualAt = (index: number): VirtualLinkConfig | undefined =>
    config.virtualLinks[index - config.interfaces.length];
  const stays = ({ id, config: { type } }: Area): boolean =>
    areas.some((area) => area.id === id && area.type === type);
  const isKept = ({ index, area, type, virtual }: Interface): boolean =>
    stays(area) &&
    configs.at(index)?.area === area.id &&
    configs[index].type === type &&
    virtual?.peerId === virtualAt(index)?.peerId &&
    virtual?.transitArea === virtualAt(index)?.transitArea;

  const gone = core.interfaces.filter((iface) => !isKept(iface));
  for (const iface of gone) {
    iface.carrier = false;
    iface.down('KillNbr');
    core.database.close(iface.store);
  }
  for (const area of [...core.areas.values()].filter((each) => !stays(each))) {
    core.routing.forget(area);
    core.database.close(area.store);
    core.areas.delete(area.id);
  }

  const before = core.settings;
  core.config = config;
  core.settings = routerWide(config);
  retime(core, before);
  for (const each of areas) {
    const area = core.areas.get(each.id) ?? new Area(core, each);
    core.areas.set(each.id, Object.assign(area, { config: each }));
    setRanges(core, area, each.ranges);
  }
  const interfaces = configs.map((each, index) => {
    const held = core.interfaces.at(index);
    if (held && !gone.includes(held)) return held;
    const link = virtualAt(index);
    const virtual = link && {
      peerId: link.peerId,
      transitArea: link.transitArea,
      peerAddress: 0,
      through: 0,
      hops: [],
    };
    return new Interface(core, index, core.areas.get(each.area) as Area, each, virtual ?? null);
  });
  core.interfaces.splice(0, Infinity, ...interfaces);
  for (const area of core.areas.values()) area.interfaces = interfaces.filter((iface) => iface.area === area);
  for (const iface of interfaces) {
    iface.configure(configs[iface.index]);
    if (!iface.virtual) iface.setCarrier(carrier[iface.index]);
  }
  for (const { neighbors } of interfaces) neighbors.forEach(reviewParallelLinks);
  core.roles.review();
  core.roles.reviewEverything();
  core.refresher.configure();
  core.overflow.review();
}
