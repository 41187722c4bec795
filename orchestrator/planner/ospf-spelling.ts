/** How the resolved scenario writes `ospf`. */

import type { Configurator } from '../layout/configure.js';
import type { LaidEnd, LaidRouter } from '../layout/layout.js';
import { PROFILES, type ProfileName } from '../format/ospf/profiles.js';
import { over, type OspfLayer } from '../format/ospf/resolve.js';
import { differences, filterKeys, isWritten, type Written } from '../schema/written.js';

export interface OspfSpelling {
  ofDefaults(profile: ProfileName, keys: Written): Written;
  ofRouter(router: LaidRouter): Written;
  /** Only what is not simply its router's. */
  ofEnd(end: LaidEnd): Written;
}

const byHand = (layers: OspfLayer[]): Written =>
  layers.reduce<Written>((below, { keys }) => over(below, keys), {});

function inFull(configurator: Configurator): OspfSpelling {
  const ofRouter = (router: LaidRouter): Written => configurator.ospfOf(router).filled;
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

/** A key that is written out would no longer follow a new profile, or the key that it takes its default from. */
function leftOpen(configurator: Configurator): OspfSpelling {
  const following = new Set(
    [configurator.format.impliedBy({}), ...Object.values(PROFILES).map(({ ospf }) => ospf)].flatMap(
      Object.keys,
    ),
  );
  const fixed = filterKeys(
    configurator.ospfOfDefaults('rfc2328', {}).filled,
    (key, value) => !following.has(key) && !isWritten(value),
  );
  // An object that follows true or false starts afresh, and must not be merged with what lies below.
  const spell = (router: LaidRouter, own: OspfLayer[], more: OspfLayer[]): Written => {
    const keys = byHand(own);
    const isAfresh = (key: string): boolean =>
      isWritten(keys[key]) && own.some((layer) => key in layer.keys && !isWritten(layer.keys[key]));
    return own.length < 2
      ? keys
      : { ...keys, ...filterKeys(configurator.ospfOf(router, more).filled, isAfresh) };
  };
  return {
    ofDefaults: (_, keys) => ({ ...fixed, ...keys }),
    ofRouter: (router) => spell(router, router.ospfLayers, []),
    ofEnd: ({ router, ospfLayers }) => spell(router, ospfLayers, ospfLayers),
  };
}

export function ospfSpelling(configurator: Configurator, events: Written[]): OspfSpelling {
  const retunes = events.some((event) => 'profile' in event || 'ospf' in event);
  return retunes ? leftOpen(configurator) : inFull(configurator);
}
