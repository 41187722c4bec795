/** Makes a running router's areas and interfaces match a configuration, disturbing only those that differ. */

import { Interface } from './adjacency/interface.js';
import { BACKBONE } from './config.js';
import type { AreaConfig, InterfaceConfig, RouterConfig, VirtualLinkConfig } from './config.js';
import { Area } from './database/store.js';
import type { Instance } from './instance.js';
import type { RouterSettings } from './settings.js';

/** What every IP host must accept whole (RFC 2328 A.1), as a virtual link's path is unknown. */
const VIRTUAL_LINK_MTU = 576;

function routerSettings({ settings, interfaces }: RouterConfig): RouterSettings {
  const all = [settings, ...interfaces.map((each) => each.settings)];
  return {
    ...settings,
    incrementalSpf: all.some((each) => each.incrementalSpf),
    gracefulRestart: all.find((each) => each.gracefulRestart)?.gracefulRestart ?? null,
    outOfBandResync: all.find((each) => each.outOfBandResync)?.outOfBandResync ?? null,
  };
}

/** Brings the router-wide timers that are running into line with settings that have changed from `before`. */
function retime(instance: Instance, before: RouterSettings): void {
  const changed = (...keys: (keyof RouterSettings)[]): boolean =>
    keys.some((key) => JSON.stringify(before[key]) !== JSON.stringify(instance.settings[key]));
  if (changed('spfThrottle')) instance.routing.retime();
  if (changed('minLsIntervalMs', 'originationDelayMs')) instance.originator.retime();
  if (changed('refreshIntervalMs', 'refresh')) instance.refresher.retime(before.refreshIntervalMs);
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

export function configure(instance: Instance, config: RouterConfig, carrier: readonly boolean[]): void {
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

  const gone = instance.interfaces.all.filter((iface) => !isKept(iface));
  for (const iface of gone) {
    iface.carrier = false;
    iface.handle('InterfaceDown');
    instance.database.close(iface.store);
  }
  for (const area of [...instance.areas.values()].filter((each) => !stays(each))) {
    instance.routing.forget(area);
    instance.database.close(area.store);
    instance.tables.drop(area);
    instance.areas.delete(area.id);
  }

  const before = instance.settings;
  instance.config = config;
  instance.settings = routerSettings(config);
  instance.mechanisms.configure(config);
  retime(instance, before);
  for (const each of areas) {
    const area =
      instance.areas.get(each.id) ?? new Area(each, (opened) => instance.database.open(opened, null));
    instance.areas.set(each.id, Object.assign(area, { config: each }));
    instance.tables.setRanges(area, each.ranges);
  }
  const interfaces = configs.map((each, index) => {
    const held = instance.interfaces.all.at(index);
    if (held && !gone.includes(held)) return held;
    const link = virtualAt(index);
    const virtual = link && {
      peerId: link.peerId,
      transitArea: link.transitArea,
      peerAddress: 0,
      through: 0,
      hops: [],
    };
    return new Interface(instance, index, instance.areas.get(each.area) as Area, each, virtual ?? null);
  });
  instance.interfaces.set(interfaces);
  for (const iface of interfaces) {
    iface.configure(configs[iface.index]);
    if (!iface.virtual) iface.setCarrier(carrier[iface.index]);
  }
  instance.links.reviewRoles();
  instance.links.reviewEverything();
  instance.refresher.configure();
  for (const hook of instance.hooks.configured) hook();
}
