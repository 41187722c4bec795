import t from 'tap';
import type { RouteEntry } from '../../orchestrator/experiments/routes-file.js';
import { AS_SCOPE } from '../../router-image/ospf/host.js';
import { formatAddress } from '../../router-image/ospf/address.js';
import { buildLsa } from '../../router-image/ospf/wire/lsa.js';
import { imported, nokia } from '../support/listings.js';
import { simulate } from '../support/simulate.js';
import { drawScenario } from './draw-scenario.js';
import { howToRepeat, seeds } from './seeds.js';

function listingOf(node) {
  const byArea = {};
  for (const {
    flushed,
    scope,
    type,
    id,
    advertisingRouter,
    options,
    sequence,
    body,
  } of node.hosted.router.instance.database.all()) {
    const bytes = buildLsa({ age: 1, options, type, id, advertisingRouter, sequence }, body);
    if (!flushed && type < 9) (byArea[scope === AS_SCOPE ? -1 : scope] ??= []).push(bytes);
  }
  return nokia(byArea, formatAddress(node.routerId));
}

/** By router ID, each route with the IDs of its next hops. A range that no LSA shows has a discard route and no more. */
function tablesOf({ plan, routes }) {
  const ids = new Map<string, string>(
    plan.routers.map(({ name, config }) => [name, formatAddress(config.routerId)]),
  );
  const tableOf = (name) =>
    Object.entries<RouteEntry>(routes(name))
      .filter(([, { discard }]) => !discard)
      .map(
        ([prefix, { cost, type, via }]) =>
          `${prefix} ${type} ${cost} ${via.map((next) => ids.get(next) ?? next).sort()}`,
      );
  return Object.fromEntries([...ids].map(([name, id]) => [id, tableOf(name)]));
}

for (const seed of seeds('1-10')) {
  await t.test(`seed ${seed}, imported from all its routers' databases, has the same routes`, async (t) => {
    const scenario = { ...drawScenario(seed), coldStart: 'skip', events: [] };
    // Hidden ranges are named and not imported, and a virtual link needs a subnet that point-to-multipoint does not advertise.
    for (const range of scenario.topology.areas.flatMap(({ ranges = [] }) => ranges)) range.advertise = true;
    for (const each of scenario.topology.virtualLinks?.length
      ? [...scenario.topology.links, ...scenario.topology.lans]
      : [])
      delete each.networkType;
    let listings;
    const original = await simulate(scenario, {
      beforeStop: async (lab) => void (listings = lab.nodes.map(listingOf)),
    });
    const { scenario: copy, warnings } = await imported(t, listings);
    if (!t.same(tablesOf(await simulate(copy)), tablesOf(original)))
      t.comment(warnings.join('\n'), howToRepeat(scenario));
  });
}
