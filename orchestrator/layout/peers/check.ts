/** A setting or an event that FRR or BIRD could not honour is an error, so that no result rests on it. */

import { isDeepStrictEqual } from 'node:util';
import { formatPrefix } from '../../../router-image/ospf/address.js';
import type { RouterCommand } from '../../../router-image/ospf/commands.js';
import type { ExternalRange, RouterConfig } from '../../../router-image/ospf/config.js';
import { DEFAULT_SETTINGS, type OspfSettings } from '../../../router-image/ospf/settings.js';
import { VERSION_LIMITS } from '../../../router-image/peers/frr/versions.js';
import { withoutPrefixes } from '../../../router-image/prefix-ranges.js';
import { keyOf } from '../../schema/fields/field.js';
import type { LayoutRouter, Layout } from '../layout.js';
import type { Network } from '../../model/network.js';
import { PROTOCOL_KEYS } from '../../format/ospf/keys.js';
import type { OspfLayer } from '../../format/ospf/resolve.js';
import { Problems } from '../../schema/problems.js';
import { quoted } from '../../schema/wording.js';
import type { Path } from '../../schema/raw.js';
import { ABILITIES, PEER_WIDE_KEYS } from './abilities.js';
import {
  BIRD_RESTART_FAULTS,
  warnOfKnownFaults,
  warnOfSpecialPrefixes,
  warnOfTranslation,
} from './known-faults.js';

const PROTOCOL_NAMES = Object.keys(PROTOCOL_KEYS) as (keyof OspfSettings)[];

const isPeer = ({ settings }: LayoutRouter): boolean => settings.kind !== 'stormlab';

function titleOf({ settings: { kind } }: LayoutRouter): string {
  return kind === 'stormlab' ? kind : ABILITIES[kind].title;
}

/** For a value that FRR accepts, and honours only in part or in some versions. */
function frrCautions(name: keyof OspfSettings, settings: OspfSettings): string[] {
  if (name === 'minLsIntervalMs' && settings[name] !== DEFAULT_SETTINGS[name])
    return [
      'FRR applies "minLsInterval" only to opaque LSAs and to changes of its route map. ' +
        'Whatever the value, it originates its other LSAs at once.',
    ];
  return VERSION_LIMITS.filter(({ key, applies }) => key === name && applies(settings)).map(
    ({ message }) => `${message}. A run with a version that cannot honour it is refused.`,
  );
}

/** `own` are the router's settings, and `more` the layers of an interface or a virtual link. */
function checkOspf(
  router: LayoutRouter,
  settings: OspfSettings,
  own: OspfSettings,
  more: OspfLayer[],
  problems: Problems,
): void {
  const { kind, profile } = router.settings;
  if (kind === 'stormlab') return;
  const { title, rules } = ABILITIES[kind];
  const layers = [...router.ospfLayers, ...more];
  const layerOf = (name: keyof OspfSettings): OspfLayer | undefined =>
    layers.findLast(({ keys }) => keyOf(name) in keys);
  const cure = 'Set it for routers of the kind "stormlab" only.';
  for (const name of [...PROTOCOL_NAMES, ...(Object.keys(settings.mechanisms) as (keyof OspfSettings)[])]) {
    const isUsual = name in settings && isDeepStrictEqual(settings[name], DEFAULT_SETTINGS[name]);
    const takes = rules[name]?.(settings) ?? !isUsual;
    const layer = layerOf(name);
    const path = layer && [...layer.path, keyOf(name)];
    if (typeof takes === 'string') {
      problems.error(path ?? router.pathOf('kind'), `for "${keyOf(name)}", ${title} takes ${takes}.`);
    } else if (takes && path) {
      problems.error(path, `${title} has no setting for "${keyOf(name)}". ${cure}`);
    } else if (takes && profile !== 'rfc2328') {
      problems.error(
        router.pathOf('profile'),
        `${title} lacks the mechanisms of the profile "${profile}". ${cure}`,
      );
    } else if (path && PEER_WIDE_KEYS.includes(name) && !isDeepStrictEqual(settings[name], own[name])) {
      problems.error(path, `${title} has one "${keyOf(name)}" for the whole router. Set it there.`);
    } else if (kind === 'frr') {
      for (const caution of frrCautions(name, settings))
        problems.warn(path ?? router.pathOf('kind'), caution);
    }
  }
}

function checkExternals(router: LayoutRouter, ranges: ExternalRange[], path: Path, problems: Problems): void {
  if (ranges.some(({ forwardingAddress }) => forwardingAddress !== 0))
    problems.error(
      path,
      `${titleOf(router)} chooses its own forwarding addresses. Leave "forwardingAddress" out.`,
    );
  if (router.settings.kind === 'frr' && ranges.some(({ length, tag }) => length === 0 && tag !== 0))
    problems.error(path, 'FRR cannot be given a "tag" for the default route.');
}

export function checkPeerConfig(
  layout: Layout,
  router: LayoutRouter,
  config: RouterConfig,
  problems: Problems,
): void {
  if (!isPeer(router)) return;
  const { kind, processing } = router.settings;
  if (processing !== null) {
    const message = `${titleOf(router)} takes the time that it really takes. Slow it with "cpu", and set "processing" to null for it.`;
    problems.error(router.pathOf('processing'), message);
  }
  checkOspf(router, config.settings, config.settings, [], problems);
  config.interfaces.forEach(({ settings, type }, index) => {
    const end = router.ends[index];
    if (settings !== config.settings) checkOspf(router, settings, config.settings, end.ospfLayers, problems);
    if (kind === 'bird' && type === 'point-to-multipoint')
      problems.error(
        end.pathOf('networkType'),
        'BIRD hears no multicast on a "point-to-multipoint" network, so it would find no neighbour.',
      );
  });
  layout.virtualLinks
    .filter(({ ends }) => ends.includes(router))
    .forEach(({ path, ospf }, index) => {
      const { settings } = config.virtualLinks[index];
      checkOspf(router, settings, config.settings, [{ path: [...path, 'ospf'], keys: ospf }], problems);
      if (kind === 'frr' && settings.helloIntervalMs < 1000)
        problems.error(path, 'on a virtual link, FRR takes a "helloInterval" of whole seconds.');
    });
  if (kind === 'frr' && config.stubs.some(({ cost, length }) => cost === 0 && length < 32))
    problems.error(
      router.pathOf('prefixes'),
      'FRR advertises only a /32 at cost 0. Give shorter prefixes a "cost".',
    );
  for (const { id, type, defaultCost } of kind === 'bird' ? config.areas : []) {
    if (type !== 'normal' && defaultCost === 0)
      problems.error(
        [...(layout.areas.get(id)?.path ?? []), 'defaultCost'],
        'BIRD takes a "defaultCost" from 1.',
      );
  }
  warnOfKnownFaults(layout, router, config, problems);
  checkExternals(router, config.externals, router.pathOf('externals'), problems);
}

/** A real daemon keeps a route of its own for what it redistributes, and installs no other in its place. */
function checkShared(
  layout: Layout,
  network: Network,
  router: LayoutRouter,
  ranges: ExternalRange[],
  path: Path,
  problems: Problems,
): void {
  for (const other of ranges.length > 0 ? layout.routers : []) {
    if (other === router || !(isPeer(other) || isPeer(router))) continue;
    const { externals } = network.routers[other.index].config;
    const both = externals.length > 0 && withoutPrefixes(ranges, withoutPrefixes(ranges, externals)).at(0);
    if (!both) continue;
    const peer = isPeer(router) ? router : other;
    const [first, second] = [router, other].sort((a, b) => a.index - b.index).map(({ name }) => quoted(name));
    const message = `${first} and ${second} both have the external ${formatPrefix(both)}, and ${titleOf(peer)} would ignore the other's. Give each its own prefixes.`;
    return problems.error(path, message);
  }
}

export function checkPeerExternals(layout: Layout, network: Network, problems: Problems): void {
  if (!layout.routers.some(isPeer)) return;
  for (const router of layout.routers) {
    const { externals, stubs } = network.routers[router.index].config;
    warnOfSpecialPrefixes(layout, [...externals, ...stubs], problems);
    if (isPeer(router)) checkShared(layout, network, router, externals, router.pathOf('externals'), problems);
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
  if (!withPeers.has(layout)) withPeers.set(layout, layout.routers.some(isPeer));
  if (!withPeers.get(layout)) return;
  if (command.type === 'add-externals') {
    checkShared(layout, network, router, command.ranges, path, problems);
    warnOfTranslation(layout, network, router, command.ranges, problems);
    warnOfSpecialPrefixes(layout, command.ranges, problems);
  }
  if (command.type === 'reconfigure') warnOfSpecialPrefixes(layout, command.config.stubs, problems);
  if (!isPeer(router)) return;
  const { kind, config } = network.routers[router.index];
  if (command.type === 'prepare-restart' && kind === 'bird' && config.settings.gracefulRestart)
    for (const fault of BIRD_RESTART_FAULTS) problems.warn(path, fault);
  if (command.type === 'add-externals') checkExternals(router, command.ranges, path, problems);
  if (command.type === 'refresh' || command.type === 'renew')
    problems.error(
      path,
      `${titleOf(router)} cannot be told to refresh its LSAs. Select routers of the kind "stormlab" only.`,
    );
}
