import { addressAt, formatPrefix, lengthOf, networkOf } from '../../../router-image/ospf/address.js';
import type { ExternalRange } from '../../../router-image/ospf/config.js';
import { ROUTER_FLAG } from '../../../router-image/ospf/wire/lsa-body.js';
import type { ExternalBody, RouterBody } from '../../../router-image/ospf/wire/lsa-body.js';
import { EXTERNAL_LSA, LS_INFINITY, NSSA_LSA, ROUTER_LSA } from '../../../router-image/ospf/wire/lsa.js';
import type { SeenExternals } from './analysis.js';
import type { Database, Entry } from './database.js';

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

function joined(singles: ExternalRange[]): SeenExternals[] {
  const runs: ExternalRange[] = [];
  for (const next of singles.sort((a, b) => a.length - b.length || a.address - b.address)) {
    const run = runs.at(-1);
    const end = run?.length === next.length ? addressAt(run, run.count) : -1;
    if (next.address < end) continue;
    const alike = run?.metric === next.metric && run.metricType === next.metricType && run.tag === next.tag;
    if (run && alike && next.address === end) run.count++;
    else runs.push(next);
  }
  return runs.map((run) => ({
    prefix: formatPrefix(run),
    count: run.count,
    metric: run.metric,
    metricType: run.metricType,
    tag: run.tag,
  }));
}

/** What each router imports. What a border router makes of its own accord, by translating or as a default, is left out. */
export function externalsByRouter(database: Database, nowMs: number): Map<number, SeenExternals[]> {
  const borders = new Set(
    [...database.live(nowMs, ROUTER_LSA)]
      .filter((entry) => (entry.body() as RouterBody).flags & ROUTER_FLAG.border)
      .map(({ shelf }) => shelf.router.id),
  );
  const imported = new Map<number, ExternalRange[]>();
  const inNssas = new Set<string>();
  const keyOf = ({ address, length, forwardingAddress }: ExternalRange): string =>
    `${address} ${length} ${forwardingAddress}`;
  for (const type of [NSSA_LSA, EXTERNAL_LSA]) {
    for (const entry of database.live(nowMs, type)) {
      const { id } = entry.shelf.router;
      const range = rangeOf(entry);
      if (range.metric === LS_INFINITY || (type === NSSA_LSA && range.length === 0 && borders.has(id)))
        continue;
      if (range.forwardingAddress !== 0 && type === NSSA_LSA) inNssas.add(keyOf(range));
      else if (range.forwardingAddress !== 0 && inNssas.has(keyOf(range))) continue;
      if (!imported.has(id)) imported.set(id, []);
      imported.get(id)?.push(range);
    }
  }
  return new Map([...imported].map(([id, singles]) => [id, joined(singles)]));
}
