/** A setting or an event that a peer could not honour is an error, so that no result rests on it. */

import { isDeepStrictEqual } from 'node:util';
import { formatPrefix } from '../../../router-image/ospf/address.js';
import type { RouterCommand } from '../../../router-image/ospf/commands.js';
import type { ExternalRange, RouterConfig } from '../../../router-image/ospf/config.js';
import { DEFAULT_SETTINGS, type OspfSettings } from '../../../router-image/ospf/settings.js';
import { withoutPrefixes } from '../../../router-image/prefix-ranges.js';
import { keyOf } from '../../schema/fields/field.js';
import type { LayoutRouter, Layout } from '../layout.js';
import type { Network } from '../../model/network.js';
import type { Message, RouterKindDefinition } from '../../model/router-kinds/definition.js';
import { isPeer, kindsThat, ROUTER_KINDS, takesCommand } from '../../model/router-kinds/index.js';
import { PROTOCOL_KEYS } from '../../format/ospf/keys.js';
import type { OspfLayer } from '../../format/ospf/resolve.js';
import { Problems } from '../../schema/problems.js';
import { quoted } from '../../schema/wording.js';
import type { Path } from '../../schema/raw.js';
import { warnOfKnownFaults, warnOfPrefixes, warnOfTranslation } from './known-faults.js';

const PROTOCOL_NAMES = Object.keys(PROTOCOL_KEYS) as (keyof OspfSettings)[];
const OUR_KINDS = kindsThat((kind) => !isPeer(kind));

const kindOf = ({ settings }: LayoutRouter): RouterKindDefinition => ROUTER_KINDS[settings.kind];
const hasPeer = ({ routers }: Layout): boolean => routers.some(({ settings }) => isPeer(settings.kind));

/** What a command asks for, to finish "it cannot be told to ...". */
const COMMAND_WORDS: Record<RouterCommand['type'], string> = {
  'add-externals': 'add externals',
  'withdraw-externals': 'withdraw externals',
  reconfigure: 'change its configuration',
  'prepare-restart': 'restart gracefully',
  'lose-database': 'lose its LSDB',
  refresh: 'refresh its LSAs',
  renew: 'refresh its LSAs',
  mute: 'stop flooding on an interface',
  rest: 'end its hold-downs',
};

/** Makes an error of each different message. */
function refuse(messages: (Message | undefined)[], path: () => Path, problems: Problems): void {
  for (const message of new Set(messages)) if (message) problems.error(path(), message);
}

/** `own` are the router's settings, and `more` the layers of an interface or a virtual link. */
function checkOspf(
  router: LayoutRouter,
  settings: OspfSettings,
  own: OspfSettings,
  more: OspfLayer[],
  problems: Problems,
): void {
  const { title, peer } = kindOf(router);
  if (!peer) return;
  const { profile } = router.settings;
  const { settings: rules, routerWideSettings } = peer.restrictions;
  const layers = [...router.ospfLayers, ...more];
  const layerOf = (name: keyof OspfSettings): OspfLayer | undefined =>
    layers.findLast(({ keys }) => keyOf(name) in keys);
  const remedy = `Set it for routers of the kind ${OUR_KINDS} only.`;
  for (const name of [...PROTOCOL_NAMES, ...(Object.keys(settings.mechanisms) as (keyof OspfSettings)[])]) {
    const isDefault = name in settings && isDeepStrictEqual(settings[name], DEFAULT_SETTINGS[name]);
    const takes = rules[name]?.(settings) ?? !isDefault;
    const layer = layerOf(name);
    const path = layer && [...layer.path, keyOf(name)];
    if (typeof takes === 'string') {
      problems.error(path ?? router.pathOf('kind'), `for "${keyOf(name)}", ${title} takes ${takes}.`);
    } else if (takes && path) {
      problems.error(path, `${title} has no setting for "${keyOf(name)}". ${remedy}`);
    } else if (takes && profile !== 'rfc2328') {
      problems.error(
        router.pathOf('profile'),
        `${title} lacks the mechanisms of the profile "${profile}". ${remedy}`,
      );
    } else if (path && routerWideSettings.includes(name) && !isDeepStrictEqual(settings[name], own[name])) {
      problems.error(path, `${title} has one "${keyOf(name)}" for the whole router. Set it there.`);
    } else {
      for (const caution of peer.knownFaults.setting?.(name, settings) ?? [])
        problems.warn(path ?? router.pathOf('kind'), caution);
    }
  }
}

function checkExternals(router: LayoutRouter, ranges: ExternalRange[], path: Path, problems: Problems): void {
  if (ranges.some(({ forwardingAddress }) => forwardingAddress !== 0))
    problems.error(
      path,
      `${kindOf(router).title} chooses its own forwarding addresses. Leave "forwardingAddress" out.`,
    );
  const external = kindOf(router).peer?.restrictions.external;
  if (external) refuse(ranges.map(external), () => path, problems);
}

export function checkPeerConfig(
  layout: Layout,
  router: LayoutRouter,
  config: RouterConfig,
  problems: Problems,
): void {
  const { title, peer } = kindOf(router);
  if (!peer) return;
  const { restrictions } = peer;
  if (router.settings.processing !== null) {
    const message = `${title} takes the time that it really takes. Slow it with "cpu", and set "processing" to null for it.`;
    problems.error(router.pathOf('processing'), message);
  }
  if (router.settings.loopbackCost !== 0) {
    const message = `${title} advertises its loopback at cost 0. Set "loopbackCost" to 0 for it.`;
    problems.error(router.pathOf('loopbackCost'), message);
  }
  checkOspf(router, config.settings, config.settings, [], problems);
  config.interfaces.forEach(({ settings, type }, index) => {
    const end = router.ends[index];
    if (settings !== config.settings) checkOspf(router, settings, config.settings, end.ospfLayers, problems);
    refuse([restrictions.networkType?.(type)], () => end.pathOf('networkType'), problems);
  });
  layout.virtualLinks
    .filter(({ ends }) => ends.includes(router))
    .forEach(({ path, ospf }, index) => {
      const { settings } = config.virtualLinks[index];
      checkOspf(router, settings, config.settings, [{ path: [...path, 'ospf'], keys: ospf }], problems);
      refuse([restrictions.virtualLink?.(settings)], () => path, problems);
    });
  refuse(
    config.stubs.map((stub) => restrictions.prefix?.(stub)),
    () => router.pathOf('prefixes'),
    problems,
  );
  for (const area of config.areas) {
    const path = (): Path => [...(layout.areas.get(area.id)?.path ?? []), 'defaultCost'];
    refuse([restrictions.defaultCost?.(area)], path, problems);
  }
  warnOfKnownFaults(layout, router, config, problems);
  checkExternals(router, config.externals, router.pathOf('externals'), problems);
}

const prefersOwnExternals = (router: LayoutRouter): boolean =>
  kindOf(router).departures.prefersOwnExternals === true;

/** Refuses an external that two routers advertise, if one of them would then ignore the other's. */
function checkSharedExternals(
  layout: Layout,
  network: Network,
  router: LayoutRouter,
  ranges: ExternalRange[],
  path: Path,
  problems: Problems,
): void {
  for (const other of ranges.length > 0 ? layout.routers : []) {
    if (other === router || !(prefersOwnExternals(other) || prefersOwnExternals(router))) continue;
    const { externals } = network.routers[other.index].config;
    const both = externals.length > 0 && withoutPrefixes(ranges, withoutPrefixes(ranges, externals)).at(0);
    if (!both) continue;
    const peer = prefersOwnExternals(router) ? router : other;
    const [first, second] = [router, other].sort((a, b) => a.index - b.index).map(({ name }) => quoted(name));
    const message = `${first} and ${second} both have the external ${formatPrefix(both)}, and ${kindOf(peer).title} would ignore the other's. Give each its own prefixes.`;
    return problems.error(path, message);
  }
}

export function checkPeerExternals(layout: Layout, network: Network, problems: Problems): void {
  if (!hasPeer(layout)) return;
  for (const router of layout.routers) {
    const { externals, stubs } = network.routers[router.index].config;
    warnOfPrefixes(layout, [...externals, ...stubs], problems);
    if (prefersOwnExternals(router))
      checkSharedExternals(layout, network, router, externals, router.pathOf('externals'), problems);
    warnOfTranslation(layout, network, router, externals, problems);
  }
}

const withPeers = new WeakMap<Layout, boolean>();

/** `path` is the event's. */
export function checkPeerCommand(
  layout: Layout,
  network: Network,
  router: LayoutRouter,
  command: RouterCommand,
  path: Path,
  problems: Problems,
): void {
  if (!withPeers.has(layout)) withPeers.set(layout, hasPeer(layout));
  if (!withPeers.get(layout)) return;
  if (command.type === 'add-externals') {
    checkSharedExternals(layout, network, router, command.ranges, path, problems);
    warnOfTranslation(layout, network, router, command.ranges, problems);
    warnOfPrefixes(layout, command.ranges, problems);
  }
  if (command.type === 'reconfigure') warnOfPrefixes(layout, command.config.stubs, problems);
  const { title, peer } = kindOf(router);
  if (!peer) return;
  if (command.type === 'prepare-restart' && network.routers[router.index].config.settings.gracefulRestart)
    for (const fault of peer.knownFaults.gracefulRestart ?? []) problems.warn(path, fault);
  if (command.type === 'add-externals') checkExternals(router, command.ranges, path, problems);
  if (!takesCommand(router.settings.kind, command.type)) {
    const able = kindsThat((kind) => takesCommand(kind, command.type));
    problems.error(
      path,
      `${title} cannot be told to ${COMMAND_WORDS[command.type]}. Select routers of the kind ${able} only.`,
    );
  }
}
