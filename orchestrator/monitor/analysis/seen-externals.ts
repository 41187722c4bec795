import {
  addressAt,
  formatAddress,
  formatPrefix,
  lengthOf,
  networkOf,
  sizeOf,
} from '../../../router-image/ospf/address.js';
import type { ExternalRange } from '../../../router-image/ospf/config.js';
import { ROUTER_FLAG } from '../../../router-image/ospf/wire/lsa-body.js';
import type { ExternalBody, RouterBody } from '../../../router-image/ospf/wire/lsa-body.js';
import { EXTERNAL_LSA, LS_INFINITY, NSSA_LSA, ROUTER_LSA } from '../../../router-image/ospf/wire/lsa.js';
import type { SeenExternals } from './analysis.js';
import type { Lsdb } from './lsdb.js';
import type { Entry } from './entry.js';

const ATTRIBUTES = ['metric', 'metricType', 'forwardingAddress', 'tag'] as const;

function rangeOf(entry: Entry): ExternalRange {
  const { mask, metric, metricType, forwardingAddress, tag } = entry.body() as ExternalBody;
  const length = lengthOf(mask);
  return {
    address: networkOf(entry.id, length),
    length,
    count: 1,
    metric,
    metricType,
    forwardingAddress,
    tag,
  };
}

/** Lengthens the last run if `next` follows on from it. What the run already covers is left out. */
function extend(runs: ExternalRange[], next: ExternalRange): void {
  const run = runs.at(-1);
  if (run?.length !== next.length || next.address < run.address) return void runs.push(next);
  const covered = run.count - (next.address - run.address) / sizeOf(run.length);
  if (covered < 0) return void runs.push(next);
  const count = next.count - covered;
  if (count <= 0) return;
  if (ATTRIBUTES.every((name) => run[name] === next[name])) run.count += count;
  else runs.push({ ...next, address: addressAt(next, covered), count });
}

function joined(pieces: ExternalRange[]): SeenExternals[] {
  const runs: ExternalRange[] = [];
  for (const next of pieces.sort((a, b) => a.length - b.length || a.address - b.address)) extend(runs, next);
  return runs.map((run) => ({
    prefix: formatPrefix(run),
    count: run.count,
    metric: run.metric,
    metricType: run.metricType,
    tag: run.tag,
    ...(run.forwardingAddress !== 0 && { forwardingAddress: formatAddress(run.forwardingAddress) }),
  }));
}

/** The externals that each router imports, without an ABR's translated LSAs and default routes. */
export function externalsByRouter(lsdb: Lsdb, nowMs: number): Map<number, SeenExternals[]> {
  const borders = new Set(
    lsdb
      .live(nowMs, ROUTER_LSA)
      .filter((entry) => (entry.body() as RouterBody).flags & ROUTER_FLAG.abr)
      .map(({ group }) => group.router.id),
  );
  const imported = new Map<number, ExternalRange[]>();
  const inNssas = new Set<string>();
  const keyOf = ({ address, length, forwardingAddress }: ExternalRange): string =>
    `${address} ${length} ${forwardingAddress}`;
  for (const type of [NSSA_LSA, EXTERNAL_LSA]) {
    lsdb.forEach(type, (entry) => {
      if (!entry.isLive(nowMs)) return;
      const { id } = entry.group.router;
      const range = rangeOf(entry);
      if (range.metric === LS_INFINITY || (type === NSSA_LSA && range.length === 0 && borders.has(id)))
        return;
      if (range.forwardingAddress !== 0 && type === NSSA_LSA) inNssas.add(keyOf(range));
      else if (range.forwardingAddress !== 0 && inNssas.has(keyOf(range))) return;
      // RFC 3101 §2.3: a router in an NSSA takes this address by itself.
      if (type === NSSA_LSA && range.forwardingAddress === id) range.forwardingAddress = 0;
      let pieces = imported.get(id);
      if (!pieces) imported.set(id, (pieces = []));
      extend(pieces, range);
    });
  }
  return new Map([...imported].map(([id, pieces]) => [id, joined(pieces)]));
}
