/** Warnings about settings that are each valid, but with which OSPF cannot work in this network. */

import { settingOf } from '../../router-image/mechanisms/define.js';
import { floodReduction } from '../../router-image/mechanisms/flood-reduction.js';
import { lsaThrottle } from '../../router-image/mechanisms/lsa-throttle.js';
import type { InterfaceConfig } from '../../router-image/ospf/config.js';
import type { OspfSettings } from '../../router-image/ospf/settings.js';
import { MAX_AGE } from '../../router-image/ospf/wire/lsa.js';
import { formatDuration } from '../schema/fields/quantities.js';
import type { Network } from '../model/network.js';
import type { Problems } from '../schema/problems.js';
import { quoted } from '../schema/wording.js';
import type { Path } from '../schema/raw.js';
import type { LayoutEnd, LayoutLink, LayoutRouter, Layout } from './layout.js';

/** The IP and OSPF headers, and a Hello that lists one neighbour. */
const HELLO_BITS = 8 * (20 + 24 + 24);
/** The IP and UDP headers, and a BFD Control packet. */
const BFD_BITS = 8 * (20 + 8 + 24);

const interfaceOf = (network: Network, end: LayoutEnd): InterfaceConfig =>
  network.routers[end.router.index].config.interfaces[end.interface];

function pathOfOspf(end: LayoutEnd, key: string, otherwise: Path): Path {
  const layer = [...end.router.ospfLayers, ...end.ospfLayers].findLast(({ keys }) => key in keys);
  return layer ? [...layer.path, key] : otherwise;
}

/** By key, the waits that a network may have to go through before it first converges. */
function waitsAtStart({ type, settings }: InterfaceConfig, own: OspfSettings): Record<string, number> {
  const { spfThrottle, minLsIntervalMs } = own;
  const throttle = settingOf(lsaThrottle, own);
  return {
    helloInterval: settings.helloIntervalMs,
    // RFC 2328 §9.3: an election waits for one dead interval.
    deadInterval: type === 'broadcast' ? settings.deadIntervalMs : 0,
    minLsInterval: throttle ? 0 : minLsIntervalMs,
    minLsArrival: settings.minLsArrivalMs,
    lsaThrottle: throttle?.startMs ?? 0,
    spfThrottle: 'startMs' in spfThrottle ? spfThrottle.startMs : spfThrottle.initialMs,
  };
}

function warnOfEnd(end: LayoutEnd, network: Network, startTimeoutMs: number, problems: Problems): void {
  const config = interfaceOf(network, end);
  const waits = waitsAtStart(config, network.routers[end.router.index].config.settings);
  for (const key in waits) {
    if (waits[key] < startTimeoutMs) continue;
    problems.warn(
      pathOfOspf(end, key, ['startTimeout']),
      `"${key}" can hold up the first convergence for ${formatDuration(waits[key])}, and the "startTimeout" ` +
        `gives up at ${formatDuration(startTimeoutMs)}. Lengthen that.`,
    );
  }
  const { rate, corrupt } = end.settings;
  const neededRate = (1000 * HELLO_BITS) / config.settings.helloIntervalMs;
  if (rate !== null && rate < neededRate) {
    problems.warn(
      end.pathOf('rate'),
      `Hellos alone need over ${Math.floor(neededRate)} bit/s, which is more than this "rate". Raise it, or ` +
        'lengthen "helloInterval".',
    );
  }
  const { bfd } = config.settings;
  const bfdRate = bfd ? (1000 * BFD_BITS) / bfd.intervalMs : 0;
  if (rate !== null && rate < bfdRate) {
    const message = `BFD alone needs over ${Math.floor(bfdRate)} bit/s, which is more than this "rate". Raise it, or lengthen BFD's "interval".`;
    problems.warn(end.pathOf('rate'), message);
  }
  if (corrupt === 1)
    problems.warn(end.pathOf('corrupt'), 'with every packet corrupted, no adjacency can form or last.');
}

/** The router that is most hops from `start` over one area's links. */
function farthest(start: LayoutRouter, area: number): { router: LayoutRouter; hops: number } {
  const reached = new Map([[start, 0]]);
  const crossed = new Set<LayoutLink>();
  let last = { router: start, hops: 0 };
  for (const [router, hops] of reached) {
    last = { router, hops };
    for (const { link, settings } of router.ends) {
      if (settings.area !== area || crossed.has(link)) continue;
      crossed.add(link);
      for (const end of link.ends) if (!reached.has(end.router)) reached.set(end.router, hops + 1);
    }
  }
  return last;
}

/** RFC 2328 §13.3: each hop adds the transmit delay to an LSA's age, which leaves less time for its refresh. */
function warnOfAgeing(layout: Layout, network: Network, problems: Problems): void {
  const quickest = new Map<number, { end: LayoutEnd; delayMs: number }>();
  for (const end of layout.links.flatMap(({ ends }) => ends)) {
    const { area, settings } = interfaceOf(network, end);
    const delayMs = 1000 * Math.max(1, Math.ceil(settings.transmitDelayMs / 1000));
    if (delayMs < (quickest.get(area)?.delayMs ?? Infinity)) quickest.set(area, { end, delayMs });
  }
  for (const [area, { end, delayMs }] of quickest) {
    const origin = farthest(end.router, area).router;
    const { router, hops } = farthest(origin, area);
    const { settings } = network.routers[origin.index].config;
    const { refreshIntervalMs } = settings;
    const leftMs = 1000 * MAX_AGE - hops * delayMs;
    if (leftMs > (settingOf(floodReduction, settings) ? 0 : refreshIntervalMs)) continue;
    const fate =
      leftMs > 0
        ? `${formatDuration(leftMs)} before MaxAge, and are refreshed only every ${formatDuration(refreshIntervalMs)}`
        : 'at MaxAge';
    problems.warn(
      pathOfOspf(end, 'transmitDelay', pathOfOspf(end, 'refreshInterval', ['topology'])),
      `each of ${hops} hops adds the "transmitDelay" to the age of ${quoted(origin.name)}'s LSAs, so they ` +
        `reach ${quoted(router.name)} ${fate}. Routes will be lost.`,
    );
  }
}

function warnOfIdleBfd({ links, virtualLinks }: Layout, network: Network, problems: Problems): void {
  for (const { name, ends, path } of links) {
    const [end, other] = ends.filter((each) => interfaceOf(network, each).settings.bfd);
    if (!end || other || ends.length < 2) continue;
    const message = `on ${quoted(name)}, only ${quoted(end.router.name)} has "bfd", so no session comes up there.`;
    problems.warn(pathOfOspf(end, 'bfd', path), message);
  }
  for (const { path } of virtualLinks.filter(({ ospf }) => ospf.bfd))
    problems.warn([...path, 'ospf', 'bfd'], 'BFD runs over one hop, and does nothing on a virtual link.');
}

export function warnOfUnworkable(
  layout: Layout,
  network: Network,
  startTimeoutMs: number,
  problems: Problems,
): void {
  for (const { ends } of layout.links) {
    for (const end of ends.length > 1 ? ends : []) warnOfEnd(end, network, startTimeoutMs, problems);
  }
  warnOfAgeing(layout, network, problems);
  warnOfIdleBfd(layout, network, problems);
}
