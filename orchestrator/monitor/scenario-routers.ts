/** The routers of an imported network, written with no more than differs from a scenario's defaults. */

import { parseAddress } from '../../router-image/ospf/address.js';
import type { RawRouter } from '../format/explicit-topology.js';
import { isUnicast } from '../model/addresses.js';
import { differences, type RawObject } from '../schema/raw.js';
import type { SeenRouter } from './analysis/analysis.js';
import { areaOf, prefixesBeyond, type ScenarioAreas } from './scenario-areas.js';

export type Stub = SeenRouter['prefixes'][number];

const PLAIN_EXTERNAL = { count: 1, metric: 20, metricType: 2, tag: 0 };

function shortest({ prefix, ...settings }: RawObject, usual: RawObject): unknown {
  const rest = differences(settings, usual);
  return Object.keys(rest).length > 0 ? { prefix, ...rest } : prefix;
}

/** Its prefixes, and those that it has from areas that were not seen. */
export function stubsOf(seen: SeenRouter, areas: ScenarioAreas): Stub[] {
  const { router, idStub, prefixes, border } = seen;
  const beyond = border
    ? prefixesBeyond(seen).map((stub) => ({ ...stub, area: areas.areaBeyond(border) }))
    : [];
  return [...(idStub ? [{ prefix: `${router}/32`, ...idStub }] : []), ...prefixes, ...beyond];
}

/** The /32 of its ID if it advertises that, and otherwise one that is its alone. */
export function loopbackAmong(
  stubs: Stub[],
  { router, idStub, prefixes }: SeenRouter,
  isShared: (prefix: string) => boolean,
): Stub | undefined {
  const isHost = ({ prefix }: Stub): boolean =>
    prefix.endsWith('/32') && isUnicast(parseAddress(prefix.slice(0, -3)) ?? 0);
  const ofId = stubs.find((stub) => stub.prefix === `${router}/32` && isHost(stub));
  return (
    ofId ?? (idStub === null ? prefixes.find((stub) => isHost(stub) && !isShared(stub.prefix)) : undefined)
  );
}

/** `lowestArea` is the lowest that it has a link in. */
export function rawRouter(
  seen: SeenRouter,
  stubs: Stub[],
  loopback: Stub | undefined,
  lowestArea: string,
  areas: ScenarioAreas,
): RawRouter {
  const home = loopback?.area ?? lowestArea;
  const prefixes = stubs.filter((stub) => stub !== loopback);
  const settings = {
    routerId: seen.router,
    loopback: loopback?.prefix.slice(0, -3) ?? seen.router,
    loopbackCost: loopback?.cost ?? 0,
    area: areaOf(home),
    drained: seen.drained,
    areas: areas.entriesOf(seen) ?? [],
    prefixes: prefixes.map((stub) =>
      shortest({ ...stub, area: areaOf(stub.area) }, { area: areaOf(home), cost: 0 }),
    ),
    externals: seen.externals.map((run) => shortest({ ...run }, PLAIN_EXTERNAL)),
  };
  const usual = {
    routerId: '0.0.0.0',
    loopback: seen.router,
    loopbackCost: 0,
    area: areaOf(lowestArea),
    areas: [],
    prefixes: [],
    externals: [],
  };
  return { name: seen.name, ...differences(settings, usual) };
}
