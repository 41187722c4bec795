/** When each misconfiguration of a plan begins and ends. */

import type { RouterConfig } from '../../router-image/ospf/config.js';
import {
  duplicateIds,
  duplicateSubnets,
  ofMismatch,
  unevenAbrs,
  type Misconfiguration,
  type MisconfigurationKind,
} from './misconfigurations.js';
import { Network } from './network.js';
import type { Action, Plan } from './plan.js';
import { findMismatch } from './wiring.js';

const MOST_KEPT = 100;

export interface MisconfiguredSpan extends Misconfiguration {
  /** Both are null if the network starts with it. */
  fromMs: number | null;
  event: number | null;
  /** Null if nothing mends it. */
  toMs: number | null;
}

type Planned = Pick<Plan, 'routers' | 'links' | 'actions'>;
type Check = (network: Network, plan: Planned) => Misconfiguration[];

function configIn(action: Action): RouterConfig | null {
  if (action.type === 'start') return action.config;
  return action.type === 'command' && action.command.type === 'reconfigure' ? action.command.config : null;
}

/** The actions of one instant, so that a change made at both ends of a link is no mismatch. */
function* instantsOf({ actions }: Planned): Iterable<Plan['actions']> {
  const changes = actions.filter(
    ({ action }) => action.type !== 'limit' && (action.type !== 'command' || configIn(action)),
  );
  for (let from = 0, to = 0; from < changes.length; from = to) {
    while (changes.at(to)?.atMs === changes[from].atMs) to++;
    yield changes.slice(from, to);
  }
}

class History {
  readonly spans: MisconfiguredSpan[] = [];
  /** By the check or link that found them, and then by reason. */
  private readonly open = new Map<Check | number, Map<string, MisconfiguredSpan>>();
  private readonly network: Network;
  private readonly linksOf: number[][];
  /** The checks that have ever found something. Only for those can an outage matter. */
  private readonly fruitful = new Set<Check | number>();
  private atMs: number | null = null;
  private event: number | null = null;

  constructor(private readonly plan: Planned) {
    this.network = new Network(plan);
    this.linksOf = plan.routers.map(() => []);
    plan.links.forEach(({ ends }, link) => ends.forEach(({ router }) => this.linksOf[router].push(link)));
    for (const check of [duplicateIds, duplicateSubnets, unevenAbrs, ...plan.links.keys()])
      this.review(check);
  }

  apply(instant: Plan['actions']): void {
    const due = new Set<Check | number>();
    this.atMs = instant[0].atMs;
    for (const { action, event } of instant) {
      const config = configIn(action);
      const links = 'link' in action ? [action.link] : this.linksOf[action.router];
      const isChange = config && 'router' in action && this.reconfigured(action.router, config, event, due);
      for (const check of [duplicateIds, duplicateSubnets, ...links])
        if (this.fruitful.has(check) || (isChange && typeof check === 'number')) due.add(check);
      this.network.apply(action);
      this.event = event;
    }
    for (const check of due) this.review(check);
  }

  /** Notes the checks that a new configuration calls for. Says whether a link's ends may now differ. */
  private reconfigured(
    router: number,
    config: RouterConfig,
    event: number,
    due: Set<Check | number>,
  ): boolean {
    const before = this.network.routers[router].config;
    if (config.routerId !== before.routerId) due.add(duplicateIds);
    if (
      config.areas.length !== before.areas.length ||
      config.areas.some(
        (area, index) =>
          area !== before.areas[index] && JSON.stringify(area) !== JSON.stringify(before.areas[index]),
      )
    )
      due.add(unevenAbrs);
    for (const { id, type } of due.has(unevenAbrs) ? config.areas : []) {
      const old = before.areas.find((area) => area.id === id)?.type ?? type;
      const reason = `area ${id} changes from ${old} to ${type}: its adjacencies end, and its LSAs are flooded anew`;
      if (old === type) continue;
      const told = this.spans.find((span) => span.reason === reason);
      if (told) told.routers.push(...(told.routers.includes(router) ? [] : [router]));
      else
        this.keep({
          kind: 'area-type-change',
          routers: [router],
          blocks: false,
          reason,
          fromMs: this.atMs,
          event,
          toMs: this.atMs,
        });
    }
    return config.interfaces !== before.interfaces;
  }

  private review(check: Check | number): void {
    const { network, plan, atMs, event } = this;
    const mismatch = typeof check === 'number' && findMismatch(network, network.links[check]);
    const found =
      typeof check !== 'number'
        ? check(network, plan)
        : mismatch
          ? [ofMismatch(network, plan, check, mismatch)]
          : [];
    if (found.length === 0 && !this.fruitful.has(check)) return;
    const before = this.open.get(check) ?? new Map<string, MisconfiguredSpan>();
    const now = new Map(
      found.map((each) => [
        each.reason,
        before.get(each.reason) ?? this.keep({ ...each, fromMs: atMs, event, toMs: null }),
      ]),
    );
    for (const [reason, span] of before) if (!now.has(reason)) span.toMs = atMs;
    this.open.set(check, now);
    this.fruitful.add(check);
  }

  private keep(span: MisconfiguredSpan): MisconfiguredSpan {
    if (span.fromMs === null || this.spans.length < MOST_KEPT) this.spans.push(span);
    return span;
  }
}

/** Those of the start, and then the others in order, up to a hundred in all. */
export function misconfigurationsOver(plan: Planned): MisconfiguredSpan[] {
  const history = new History(plan);
  for (const instant of instantsOf(plan)) {
    history.apply(instant);
    if (history.spans.length >= MOST_KEPT && history.spans.every(({ toMs }) => toMs !== null)) break;
  }
  return history.spans;
}

/** Routers keep replacing each other's LSAs from the start. */
export const isStormAtStart = ({ fromMs, blocks, kind }: MisconfiguredSpan): boolean =>
  fromMs === null && blocks && kind !== 'mismatch';

/** A misconfiguration as a run's result has it. Times count from time zero. */
export interface MisconfigurationResult {
  kind: MisconfigurationKind;
  routers: string[];
  link?: string;
  reason: string;
  /** Null if the network started with it. */
  fromSeconds: number | null;
  /** Null if it lasted to the end. */
  toSeconds: number | null;
}

/** Those that a run reached. `lastedMs` is null if it never got to time zero. */
export function misconfigurationResults(
  plan: Planned,
  spans: MisconfiguredSpan[],
  lastedMs: number | null,
): MisconfigurationResult[] {
  const reached = (atMs: number | null): number | null =>
    atMs !== null && lastedMs !== null && atMs <= lastedMs ? atMs / 1000 : null;
  return spans
    .filter(({ fromMs }) => fromMs === null || reached(fromMs) !== null)
    .slice(0, MOST_KEPT)
    .map(({ kind, routers, link, reason, fromMs, toMs }) => ({
      kind,
      routers: routers.map((router) => plan.routers[router].name),
      ...(link !== undefined && { link: plan.links[link].name }),
      reason,
      fromSeconds: reached(fromMs),
      toSeconds: reached(toMs),
    }));
}
