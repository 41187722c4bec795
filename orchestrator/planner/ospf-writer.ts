/** How the resolved scenario writes `ospf`. */

import type { Configurator } from '../layout/configure.js';
import type { LayoutEnd, LayoutRouter } from '../layout/layout.js';
import { PROFILES, type ProfileName } from '../format/ospf/profiles.js';
import { over, type OspfLayer } from '../format/ospf/resolve.js';
import { differences, filterKeys, isRawObject, type RawObject } from '../schema/raw.js';

export interface OspfWriter {
  ofDefaults(profile: ProfileName, keys: RawObject): RawObject;
  ofRouter(router: LayoutRouter): RawObject;
  /** Only the keys in which a link end differs from its router, or that were set on it. */
  ofEnd(end: LayoutEnd): RawObject;
}

const byHand = (layers: OspfLayer[]): RawObject =>
  layers.reduce<RawObject>((below, { keys }) => over(below, keys), {});

function inFull(configurator: Configurator): OspfWriter {
  const ofRouter = (router: LayoutRouter): RawObject => configurator.ospfOf(router).filled;
  return {
    ofDefaults: (profile, keys) => configurator.ospfOfDefaults(profile, keys).filled,
    ofRouter,
    ofEnd({ router, ospfLayers }) {
      if (ospfLayers.length === 0) return {};
      const { filled } = configurator.ospfOf(router, ospfLayers);
      const changed = { ...differences(filled, ofRouter(router)), ...byHand(ospfLayers) };
      return filterKeys(filled, (key) => key in changed);
    },
  };
}

/** For a scenario whose events change `profile` or `ospf`. It omits the keys whose defaults could then change. */
function keepingDefaultsOpen(configurator: Configurator): OspfWriter {
  const following = new Set(
    [configurator.format.impliedBy({}), ...Object.values(PROFILES).map(({ ospf }) => ospf)].flatMap(
      Object.keys,
    ),
  );
  const fixed = filterKeys(
    configurator.ospfOfDefaults('rfc2328', {}).filled,
    (key, value) => !following.has(key) && !isRawObject(value),
  );
  // An object that follows true or false starts afresh, and must not be merged with what lies below.
  const keysOf = (router: LayoutRouter, own: OspfLayer[], more: OspfLayer[]): RawObject => {
    const keys = byHand(own);
    const isAfresh = (key: string): boolean =>
      isRawObject(keys[key]) && own.some((layer) => key in layer.keys && !isRawObject(layer.keys[key]));
    return own.length < 2
      ? keys
      : { ...keys, ...filterKeys(configurator.ospfOf(router, more).filled, isAfresh) };
  };
  return {
    ofDefaults: (_, keys) => ({ ...fixed, ...keys }),
    ofRouter: (router) => keysOf(router, router.ospfLayers, []),
    ofEnd: ({ router, ospfLayers }) => keysOf(router, ospfLayers, ospfLayers),
  };
}

export function ospfWriterFor(configurator: Configurator, events: RawObject[]): OspfWriter {
  const changesOspf = events.some((event) => 'profile' in event || 'ospf' in event);
  return changesOspf ? keepingDefaultsOpen(configurator) : inFull(configurator);
}
