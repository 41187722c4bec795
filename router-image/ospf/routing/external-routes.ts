/** RFC 2328 §16.4, as RFC 3101 §2.5 extends it. */

import { Lsa } from '../database/store.js';
import type { Area } from '../database/store.js';
import type { External } from '../origination/externals.js';
import { externalForwardingAddress, externalIsType2, externalTag } from '../wire/fields.js';
import { ROUTER_FLAG } from '../wire/lsa-body.js';
import { EXTERNAL_LSA, LS_INFINITY, OPTION } from '../wire/lsa.js';
import { EXTERNAL } from './destination.js';
import type { Destination, Source } from './destination.js';
import type { HopSet } from './hop-sets.js';
import { EXTERNAL_1, EXTERNAL_2, INTER_AREA, INTRA_AREA, NO_AREAS, isPreferred, isSamePath } from './path.js';
import type { Choice, Path } from './path.js';
import type { TablesContext } from './tables.js';

interface Forwarder {
  path: Path | null;
  hops: HopSet | null;
  readonly users: Set<Destination>;
}

const isType2 = ({ data, at }: Lsa): boolean => externalIsType2(data, at);
const forwardingAddressOf = ({ data, at }: Lsa): number => externalForwardingAddress(data, at);
const propagates = (lsa: Lsa): boolean => (lsa.options & OPTION.nssa) !== 0;

export class ExternalRoutes {
  /** The forwarding addresses in use, so that a change of path to one finds the routes that follow it. */
  private readonly forwarders = new Map<number, Forwarder>();

  constructor(private readonly context: TablesContext) {}

  /** Gives the type-5 LSA that the router should make of the winner, if any (RFC 3101 §3.2). */
  offerAll(choice: Choice, destination: Destination, sources: readonly Source[]): External | null {
    let translated: Lsa | null = null;
    for (const source of sources) {
      if (!(source instanceof Lsa) || source.type < EXTERNAL_LSA) continue;
      const order = this.offer(choice, destination, source);
      if (order < 0) translated = null;
      const isTranslatable =
        source.store.area?.translates && propagates(source) && forwardingAddressOf(source) !== 0;
      // Step 6(e).
      if (order <= 0 && isTranslatable && source.advertisingRouter > (translated?.advertisingRouter ?? -1)) {
        translated = source;
      }
    }
    if (!translated) return null;
    return {
      length: destination.length,
      metricType: isType2(translated) ? 2 : 1,
      metric: translated.metric,
      forwardingAddress: forwardingAddressOf(translated),
      tag: externalTag(translated.data, translated.at),
      translated: true,
    };
  }

  withdrawn(lsa: Lsa, destination: Destination): void {
    const address = forwardingAddressOf(lsa);
    const users = address === 0 ? undefined : this.forwarders.get(address)?.users;
    if (users?.delete(destination) && users.size === 0) this.forwarders.delete(address);
  }

  /** After internal routes have changed. */
  reviewForwarders(): void {
    for (const [address, forwarder] of this.forwarders) {
      const { path, hops } = this.resolve(address);
      if (isSamePath(path, forwarder.path)) continue;
      Object.assign(forwarder, { path, hops });
      for (const user of forwarder.users) this.context.tables.destinations.mark(user, EXTERNAL);
    }
  }

  private resolve(address: number): Pick<Forwarder, 'path' | 'hops'> {
    const { interfaces, tables } = this.context;
    const path = tables.destinations.match(address, INTER_AREA);
    const isOurs = path?.hops.hops.length === 0 || interfaces.all.some((iface) => iface.address === address);
    return { path, hops: path && !isOurs ? tables.hopSets.through(path.hops, address) : null };
  }

  private offer(choice: Choice, destination: Destination, lsa: Lsa): number {
    const { tables } = this.context;
    const nssa = lsa.store.area;
    if (lsa.metric === LS_INFINITY || (nssa && this.refusesDefault(destination, lsa, nssa))) return 1;
    const vertex = nssa && tables.graphOf(nssa).reach(lsa.advertisingRouter, ROUTER_FLAG.asbr);
    const asbr = nssa ? undefined : tables.asbrPaths.get(lsa.advertisingRouter | 0);
    const address = forwardingAddressOf(lsa);
    if (address === 0 && vertex) return offerVia(choice, lsa, vertex.distance, vertex.hops, true);
    if (address === 0 && asbr) return offerVia(choice, lsa, asbr.cost, asbr.hops, isPreferred(asbr));
    if (!vertex && !asbr) return 1;
    let forwarder = this.forwarders.get(address);
    if (!forwarder)
      this.forwarders.set(address, (forwarder = { ...this.resolve(address), users: new Set() }));
    forwarder.users.add(destination);
    const { path, hops } = forwarder;
    if (!path || !hops) return 1;
    const isUsable = nssa
      ? path.rank === INTRA_AREA && path.areas.includes(nssa)
      : path.areas.some(({ isNormal }) => isNormal);
    return isUsable ? offerVia(choice, lsa, path.cost, hops, isPreferred(path)) : 1;
  }

  private refusesDefault({ length }: Destination, lsa: Lsa, nssa: Area): boolean {
    return (
      length === 0 && this.context.roles.isAbr && (!propagates(lsa) || nssa.config.type === 'totally-nssa')
    );
  }
}

/** Steps 4 to 6. */
function offerVia(choice: Choice, lsa: Lsa, distance: number, hops: HopSet, preferred: boolean): number {
  const preference = preferred ? 0 : 1;
  return isType2(lsa)
    ? choice.offer(EXTERNAL_2, distance, hops, NO_AREAS, lsa.metric, preference)
    : choice.offer(EXTERNAL_1, distance + lsa.metric, hops, NO_AREAS, 0, preference);
}
