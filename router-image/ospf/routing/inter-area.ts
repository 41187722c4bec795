import { BACKBONE } from '../config.js';
import { Lsa } from '../database/store.js';
import { ROUTER_FLAG } from '../wire/lsa-body.js';
import { ASBR_SUMMARY_LSA, LS_INFINITY, SUMMARY_LSA } from '../wire/lsa.js';
import type { Source } from './destination.js';
import { INTER_AREA } from './path.js';
import type { Choice } from './path.js';
import type { TablesContext } from './tables.js';

function isSummary(source: Source): source is Lsa {
  return source instanceof Lsa && (source.type === SUMMARY_LSA || source.type === ASBR_SUMMARY_LSA);
}

function offer({ tables }: TablesContext, choice: Choice, lsa: Lsa, asShortcut: boolean): void {
  const { area } = lsa.store;
  const { metric } = lsa;
  const abr = area && tables.graphOf(area).reach(lsa.advertisingRouter, ROUTER_FLAG.abr);
  if (!area || !abr || metric === LS_INFINITY) return;
  const cost = abr.distance + metric;
  choice.offer(asShortcut ? choice.rank : INTER_AREA, cost, abr.hops, asShortcut ? choice.areas : area.alone);
}

/** RFC 2328 §16.2. */
export function offerSummaries(context: TablesContext, choice: Choice, sources: readonly Source[]): void {
  for (const source of sources) {
    if (isSummary(source) && source.store.area === context.roles.home) offer(context, choice, source, false);
  }
}

/** §16.3: a backbone route may take a better path through a transit area, and keeps its type and area. */
export function offerShortcuts(context: TablesContext, choice: Choice, sources: readonly Source[]): void {
  if (!context.roles.isAbr || choice.areas.at(0)?.id !== BACKBONE) return;
  for (const source of sources) {
    if (isSummary(source) && source.store.area?.isTransit && source.store.area.id !== BACKBONE) {
      offer(context, choice, source, true);
    }
  }
}
