/** Works out what flooding would have brought each router, from the LSAs that all of them have made. */

import { AS_SCOPE } from '../../../router-image/ospf/host.js';
import { LsaSet, type SharedLsa } from '../../../router-image/ospf/pool/lsa-set.js';
import type { FloodingPath } from '../../../router-image/ospf/skipped-start.js';
import { setLsaAgeField } from '../../../router-image/ospf/wire/fields.js';
import { isOpaque, MAX_AGE, NETWORK_LSA } from '../../../router-image/ospf/wire/lsa.js';
import { UnionFind } from '../../model/union-find.js';

export interface RouterOutput {
  routerId: number;
  lsas: readonly SharedLsa[];
  paths: readonly FloodingPath[];
  recoveries?: number;
}

/** In the order in which a router is given them. Opaque LSAs cross only the adjacencies that take them. */
const KINDS = ['topology', 'routes', 'opaque'] as const;
type Kind = (typeof KINDS)[number];

/** By type, link-state ID and advertising router. */
type Lsdb = Map<string, SharedLsa>;

const EMPTY: Lsdb = new Map();

const kindOf = ({ type }: SharedLsa): Kind =>
  type <= NETWORK_LSA ? 'topology' : isOpaque(type) ? 'opaque' : 'routes';

function flushOf(lsa: SharedLsa): SharedLsa {
  const bytes = lsa.bytes.slice();
  setLsaAgeField(bytes, 0, MAX_AGE);
  return { ...lsa, bytes, flushed: true };
}

function changesBetween(before: Lsdb, after: Lsdb): SharedLsa[] {
  const changes: SharedLsa[] = [];
  for (const [key, lsa] of after) {
    const held = before.get(key);
    if (held?.sequence !== lsa.sequence || held.checksum !== lsa.checksum) changes.push(lsa);
  }
  for (const [key, lsa] of before) if (!after.has(key)) changes.push(flushOf(lsa));
  return changes;
}

/** For each scope, which routers its LSAs of that kind can pass between, and all that are in it at all. */
function piecesOf(
  outputs: readonly RouterOutput[],
  kind: Kind,
): Map<number, { joined: UnionFind; members: Set<number> }> {
  const indexOf = new Map(outputs.map(({ routerId }, index) => [routerId, index]));
  const scopes = new Map<number, { joined: UnionFind; members: Set<number> }>();
  outputs.forEach(({ paths }, router) => {
    for (const { neighborId, area, externals, opaque } of paths) {
      const neighbor = indexOf.get(neighborId);
      if (neighbor === undefined || (kind === 'opaque' && !opaque)) continue;
      for (const scope of externals && kind !== 'topology' ? [area, AS_SCOPE] : [area]) {
        const pieces = scopes.get(scope) ?? { joined: new UnionFind(), members: new Set<number>() };
        scopes.set(scope, pieces);
        pieces.joined.union(router, neighbor);
        pieces.members.add(router).add(neighbor);
      }
    }
  });
  return scopes;
}

export class LsaHandover {
  /** By kind and scope, and then by router: what it has been given so far. */
  private readonly given = new Map<string, Map<number, Lsdb>>();
  private readonly recoveries: number[] = [];

  /** By router, what is new to it. Routers that are given the same get one object. */
  next(outputs: readonly RouterOutput[]): LsaSet[][] {
    const sets = outputs.map((): LsaSet[] => []);
    outputs.forEach(({ recoveries = 0 }, router) => {
      if (recoveries > (this.recoveries[router] ?? 0))
        for (const given of this.given.values()) given.delete(router);
      this.recoveries[router] = recoveries;
    });
    for (const kind of KINDS) {
      for (const [scope, { joined, members }] of piecesOf(outputs, kind)) {
        const pieces = new Map<number, number[]>();
        for (const router of [...members].sort((a, b) => a - b))
          if (!pieces.get(joined.find(router))?.push(router)) pieces.set(joined.find(router), [router]);
        for (const routers of pieces.values()) {
          const lsas = routers.flatMap((router) =>
            outputs[router].lsas.filter((lsa) => lsa.scope === scope && kindOf(lsa) === kind),
          );
          for (const [router, set] of this.give(kind, scope, routers, lsas)) sets[router].push(set);
        }
      }
    }
    return sets;
  }

  private *give(
    kind: Kind,
    scope: number,
    routers: readonly number[],
    lsas: readonly SharedLsa[],
  ): Generator<[number, LsaSet]> {
    const given = this.given.get(`${kind} ${scope}`) ?? new Map<number, Lsdb>();
    this.given.set(`${kind} ${scope}`, given);
    const lsdb: Lsdb = new Map(lsas.map((lsa) => [`${lsa.type} ${lsa.id} ${lsa.advertisingRouter}`, lsa]));
    const changes = new Map<Lsdb, LsaSet>();
    for (const router of routers) {
      const before = given.get(router) ?? EMPTY;
      const set = changes.get(before) ?? new LsaSet(scope, changesBetween(before, lsdb));
      changes.set(before, set);
      given.set(router, lsdb);
      if (set.lsas.length > 0) yield [router, set];
    }
  }
}
