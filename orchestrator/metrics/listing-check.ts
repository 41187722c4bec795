/** Holds a daemon's own listing to what its kernel table and its packets cannot show: costs, and its whole database. */

import { formatAddress, formatPrefix } from '../../router-image/ospf/address.js';
import type { ListedLsa, ListedRoute, Listing } from '../../router-image/peers/listing.js';
import type { Complaint } from '../model/result.js';
import type { Databases } from './databases.js';
import { prefixKey } from './expected/route.js';
import type { GroundTruth } from './ground-truth.js';

export type RouteCost = Pick<ListedRoute, 'type' | 'cost' | 'type2Cost'>;

const describe = ({ type, cost, type2Cost }: RouteCost): string =>
  `${type}, cost ${cost}${type === 'external-2' ? ` and metric ${type2Cost}` : ''}`;

const nameOf = ({ type, id, advertisingRouter }: ListedLsa): string =>
  `type ${type} ${formatAddress(id)} from ${formatAddress(advertisingRouter)}`;

const keyOf = ({ scope, type, id, advertisingRouter }: ListedLsa): string =>
  `${scope} ${type} ${id} ${advertisingRouter}`;

export class ListingCheck {
  /** By router and prefix, from its last listing. */
  readonly costs = new Map<number, Map<number, RouteCost>>();

  constructor(
    private readonly truth: GroundTruth,
    private readonly databases: Databases,
  ) {}

  check(router: number, { routes, lsas }: Listing): Complaint[] {
    const costs = new Map(routes.map((route) => [prefixKey(route.address, route.length), route]));
    this.costs.set(router, costs);
    const faults = [
      ['routes', this.costFault(router, costs)],
      ['database', this.databaseFault(router, lsas)],
    ] as const;
    return faults.flatMap(([cause, fault]) =>
      fault === null ? [] : { router, cause, explain: () => fault },
    );
  }

  private costFault(router: number, costs: Map<number, RouteCost>): string | null {
    let [faults, example] = [0, ''];
    this.truth.routes.forEach(router, (address, length, right) => {
      // Daemons differ in how they list what is attached, what is their own, and a neighbour's address.
      const { hops } = right.hops;
      if (hops.length === 0 || hops.some((hop) => hop.address === 0 || hop.address === address)) return;
      const listed = costs.get(prefixKey(address, length));
      if (listed?.type === right.type && listed.cost === right.cost && listed.type2Cost === right.type2Cost)
        return;
      const is = listed ? describe(listed) : 'absent';
      if (faults++ === 0)
        example = `${formatPrefix({ address, length })} is ${is} and should be ${describe(right)}`;
    });
    if (faults === 0) return null;
    return `its own listing has ${faults === 1 ? 'a wrong route' : `${faults} wrong routes`}: ${example}`;
  }

  /** A listing is later than the last observation, so it may have a refresh that this lacks. */
  private databaseFault(router: number, lsas: ListedLsa[]): string | null {
    const { databases } = this;
    const shared = lsas.filter(({ scope, type }) => databases.shares(router, scope, type));
    const listed = new Map(shared.map((lsa) => [keyOf(lsa), lsa]));
    const faults: string[] = [];
    for (const held of databases.sharedBy(router)) {
      const own = listed.get(keyOf(held));
      listed.delete(keyOf(held));
      if (!own || own.sequence < held.sequence)
        faults.push(`${own ? 'has an older' : 'lacks'} ${nameOf(held)}`);
    }
    for (const extra of listed.values()) faults.push(`has ${nameOf(extra)}, which they lack`);
    if (faults.length === 0) return null;
    const count = faults.length === 1 ? 'one LSA' : `${faults.length} LSAs`;
    return `its own listing differs from the other routers' databases in ${count}: it ${faults[0]}`;
  }
}
