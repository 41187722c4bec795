/** The scenario's `traffic`, with its selections made. */

import {
  addressAt,
  formatAddress,
  networkOf,
  parseAddress,
  parsePrefix,
} from '../../router-image/ospf/address.js';
import type { PrefixRange } from '../../router-image/ospf/address.js';
import type { Selection } from '../format/selection.js';
import { flow } from '../format/traffic.js';
import type { Layout } from '../layout/layout.js';
import { selectRouters } from '../layout/select.js';
import { laterPrefixes, ownPrefixOf } from '../model/prefixes.js';
import type { Plan, PlannedFlow } from '../model/plan.js';
import { Random } from '../model/random.js';
import { pairsOf } from '../model/flows.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import { LimitExceeded, Problem, type Problems } from '../schema/problems.js';
import type { Path, RawObject } from '../schema/raw.js';
import { quoted } from '../schema/wording.js';

type PlanSoFar = Pick<Plan, 'seed' | 'routers' | 'actions'>;

/** Null if it is a selection. A router may be named by an address, and is then what is meant. */
function addressIn(layout: Layout, to: Selection, path: Path): number | null {
  const names = typeof to === 'string' ? [to] : Array.isArray(to) ? to : [];
  const text = names.find((name) => /^\d+(\.\d+){3}(\/\d+)?$/.test(name) && !layout.routersByName.has(name));
  if (text === undefined) return null;
  if (names.length > 1)
    throw new Problem(
      path,
      `${quoted(text)} is no router, and a flow goes to one address. Give it a flow of its own.`,
    );
  const [address, prefix] = [parseAddress(text), parsePrefix(text)];
  if (address !== null) return address;
  if (!prefix) throw new Problem(path, `${quoted(text)} is neither an address nor the name of a router.`);
  const inside = formatAddress(networkOf(prefix.address, prefix.length) + (prefix.length < 31 ? 1 : 0));
  throw new Problem(path, `a flow goes to an address, and ${quoted(text)} is a prefix. Write "${inside}".`);
}

function planFlow(
  layout: Layout,
  raw: RawObject,
  index: number,
  seed: number,
): { planned: PlannedFlow; resolved: RawObject } {
  const { name = `flow${index + 1}`, rate, ...selections } = flow.read(raw);
  const resolved: RawObject = { name, ...(flow.fill(raw) as RawObject) };
  const select = (key: 'from' | 'to'): number[] => {
    const selection = selections[key];
    const path = ['traffic', index, key];
    const routers = selectRouters(layout, selection, {
      path,
      random: new Random(seed, `traffic ${name} ${key}`),
    });
    if (typeof selection === 'object' && !Array.isArray(selection))
      resolved[key] = routers.map((each) => each.name);
    return routers.map((each) => each.index);
  };
  const from = select('from');
  const address = addressIn(layout, selections.to, ['traffic', index, 'to']);
  const planned = {
    name,
    from,
    to: address === null ? { routers: select('to') } : { address },
    bitsPerSecond: rate,
  };
  if (pairsOf(planned) === 0)
    throw new Problem(
      ['traffic', index, 'to'],
      'this flow would go from a router to itself. Choose another.',
    );
  return { planned, resolved };
}

/** Those of the addresses that none of the ranges holds. */
function outside(ranges: readonly PrefixRange[], addresses: Iterable<number>): Set<number> {
  const sorted = ranges.toSorted((a, b) => a.address - b.address);
  let [next, heldUntil] = [0, 0];
  const isOutside = (address: number): boolean => {
    for (; next < sorted.length && sorted[next].address <= address; next++)
      heldUntil = Math.max(heldUntil, addressAt(sorted[next], sorted[next].count));
    return address >= heldUntil;
  };
  return new Set([...addresses].sort((a, b) => a - b).filter(isOutside));
}

function checkAddresses(
  flows: readonly (PlannedFlow | undefined)[],
  plan: PlanSoFar,
  problems: Problems,
): void {
  const addresses = flows.map((each) => (each && 'address' in each.to ? each.to.address : -1));
  if (addresses.every((address) => address < 0)) return;
  const atFirst = plan.routers.flatMap(({ config: { stubs, externals, interfaces } }) => [
    ...stubs,
    ...externals,
    ...interfaces.flatMap((each) => ownPrefixOf(each) ?? []),
  ]);
  const late = outside(atFirst, new Set(addresses));
  const never = outside(laterPrefixes(plan), late);
  addresses.forEach((address, index) => {
    if (address < 0 || !late.has(address)) return;
    const [path, text] = [['traffic', index, 'to'], formatAddress(address)];
    if (never.has(address))
      problems.error(
        path,
        `no router has a prefix that holds ${text}. Add one to a router's "prefixes" or "externals".`,
      );
    else
      problems.warn(
        path,
        `no router has a prefix that holds ${text} at time zero, so the flow is lost until one does.`,
      );
  });
}

export function planTraffic(
  layout: Layout,
  raws: readonly RawObject[],
  plan: PlanSoFar,
  problems: Problems,
): { traffic: PlannedFlow[]; resolved: RawObject[] } {
  const [names, destinations] = [new Set<string>(), new Set<number>()];
  let pairs = 0;
  const flows = raws.map((raw, index) =>
    problems.attempt(() => {
      const each = planFlow(layout, raw, index, plan.seed);
      const { name, to } = each.planned;
      if (names.has(name))
        throw new Problem(
          ['traffic', index],
          `two flows are named ${quoted(name)}. Give one another "name".`,
        );
      names.add(name);
      for (const key of 'address' in to ? [-1 - to.address] : to.routers) destinations.add(key);
      pairs += pairsOf(each.planned);
      const most = Math.max(pairs, destinations.size * plan.routers.length);
      if (most <= LIMITS.trafficPairs) return each;
      throw new LimitExceeded(
        ['traffic', index],
        `the flows so far come to ${formatCount(most)} pairs of a router and a destination, and the limit is ` +
          `${formatCount(LIMITS.trafficPairs)}. Choose fewer destinations, as with { "random": 100 }.`,
      );
    }),
  );
  checkAddresses(
    flows.map((each) => each?.planned),
    plan,
    problems,
  );
  return {
    traffic: flows.flatMap((each) => each?.planned ?? []),
    resolved: flows.flatMap((each) => (each ? [each.resolved] : [])),
  };
}
