/** Traces the work that waited at a loss back to the events and the earlier losses that made it. */

import type { LsaGroup } from '../../../router-image/ospf/evidence/evidence.js';
import { NETWORK_LSA } from '../../../router-image/ospf/wire/lsa.js';
import type { ExplainedLoss, LossCause } from '../../model/losses.js';
import type { TimedAction } from '../../model/plan.js';
import type { GroundTruth } from '../ground-truth.js';
import { EventIndex, effectBehind } from './event-index.js';
import type { Fall } from './fall.js';

/** An event or a loss that is older than this has had its LSAs replaced by refreshes (RFC 2328 Appendix B). */
const REFRESH_MS = 1_800_000;
const EARLIER_KEPT = 8;
const MOST_FEEDERS = 10;
/** Earlier losses that made less of the load than this did not feed a loss. */
const LEAST_FED_SHARE = 0.05;

type Links = Pick<ExplainedLoss, 'setOffBy' | 'fedBy' | 'fedShare'>;

/** An event's action, or an earlier loss and the event that set that off. */
interface Source {
  atMs: number;
  event: number | null;
  loss?: number;
}

/** A part of the waiting work, from 0 to 1. */
type Share = [Source | undefined, number];

function totalsBy(
  shares: readonly Share[],
  keyOf: (source: Source) => number | null | undefined,
): [number, number][] {
  const totals = new Map<number, number>();
  for (const [source, share] of shares) {
    const key = source && keyOf(source);
    if (typeof key === 'number') totals.set(key, (totals.get(key) ?? 0) + share);
  }
  return [...totals].sort((a, b) => b[1] - a[1]);
}

export class Chain {
  private readonly events: EventIndex;
  /** The latest losses of each router, and of each pair on a link. */
  private readonly earlier = new Map<number | string, Source[]>();

  constructor(
    private readonly truth: GroundTruth,
    private readonly zeroMs: number,
  ) {
    this.events = new EventIndex(truth.plan, truth.linksOf);
  }

  /** Call it for each loss, in order of time. */
  link(fall: Fall, cause: LossCause): Links {
    const shares = this.loadAt(fall, cause);
    const feeders = totalsBy(shares, ({ loss }) => loss);
    const fedShare = feeders.reduce((sum, [, share]) => sum + share, 0);
    const setOffBy = this.eventBehind(fall, cause, shares);
    const { near, far, link, number, atMs } = fall;
    for (const key of [near.router, far.router, pairKey(link, near.router, far.router)]) {
      const kept = (this.earlier.get(key) ?? []).slice(1 - EARLIER_KEPT);
      this.earlier.set(key, [...kept, { atMs, event: setOffBy?.event ?? null, loss: number }]);
    }
    return {
      setOffBy,
      fedBy: feeders
        .slice(0, fedShare < LEAST_FED_SHARE ? 0 : MOST_FEEDERS)
        .map(([loss]) => loss)
        .sort((a, b) => a - b),
      fedShare: Number(fedShare.toPrecision(2)),
    };
  }

  private eventBehind(
    { link, far, atMs }: Fall,
    cause: LossCause,
    shares: readonly Share[],
  ): Links['setOffBy'] {
    const { events } = this;
    const sinceZeroMs = atMs - this.zeroMs;
    const [event, share] = totalsBy(shares, (source) => source.event).at(0) ?? [0, 0];
    const known = shares.reduce((sum, [, each]) => sum + each, 0);
    const impaired = link === null ? undefined : events.onLink(link, 'impair', sinceZeroMs);
    const isLossy = far.impairment !== null && far.impairment.loss + far.impairment.corrupt > 0;
    const byLink = impaired && !impaired.undo ? ({ event: impaired.event, basis: 'link' } as const) : null;
    if (cause === 'hellos-lost' && isLossy) return byLink;
    if (2 * share > known) {
      const direct = shares.filter(([source]) => source?.event === event && source.loss === undefined);
      return {
        event,
        basis: 2 * direct.reduce((sum, [, each]) => sum + each, 0) > share ? 'lsas' : 'losses',
      };
    }
    if (byLink && ['hellos-lost', 'bfd', 'exchange-failed'].includes(cause)) return byLink;
    const loaded =
      cause === 'hellos-unsent' && this.sourceOf(events.onRouter(far.router, 'load', sinceZeroMs), atMs);
    if (loaded && loaded.event !== null) return { event: loaded.event, basis: 'router' };
    const only = cause === 'unknown' ? null : events.only(sinceZeroMs);
    return only === null ? null : { event: only, basis: 'only-event' };
  }

  private loadAt(fall: Fall, cause: LossCause): Share[] {
    const { near, far, atMs } = fall;
    if (cause === 'hellos-unsent')
      return this.sharesOf(far.report?.evidence?.installedInGap?.groups ?? [], atMs);
    if (cause === 'hellos-lost')
      return this.sharesOf(far.report?.evidence?.unacknowledged?.groups ?? [], atMs);
    const installed = near.report.evidence?.installed;
    return installed ? this.sharesOf(installed.groups, atMs) : this.inTheQueue(fall);
  }

  private sharesOf(groups: readonly LsaGroup[], untilMs: number): Share[] {
    const total = groups.reduce((sum, { count }) => sum + count, 0);
    return groups.map((group) => [this.behindLsas(group, untilMs), group.count / total]);
  }

  /** Shares are of the packets other than Hellos, and those that are flooded are divided by their LSAs. */
  private inTheQueue({ near }: Fall): Share[] {
    const backlog = near.report.evidence?.backlog;
    if (!backlog) return [];
    const { groups, lsas, exchanges, updates, acks, untilMs } = backlog;
    const exchanged = exchanges.reduce((sum, { packets }) => sum + packets, 0);
    const packets = Math.max(updates + acks, exchanged);
    const perLsa = (1 - exchanged / packets) / groups.reduce((sum, { count }) => sum + count, 0);
    return [
      ...(lsas > 0 ? groups : []).map((group): Share => [
        this.behindLsas(group, untilMs),
        group.count * perLsa,
      ]),
      ...exchanges.map((each): Share => [
        this.behindExchange(near.router, each.interface, each.neighborId, untilMs),
        each.packets / packets,
      ]),
    ].filter(([, share]) => share > 0);
  }

  private behindLsas({ type, advertisingRouter }: LsaGroup, untilMs: number): Source | undefined {
    const router = this.truth.routersById.get(advertisingRouter);
    if (router === undefined) return undefined;
    const action = this.events.onRouter(router, effectBehind(type), untilMs - this.zeroMs);
    return this.later(action, type <= NETWORK_LSA ? router : null, untilMs);
  }

  private behindExchange(
    router: number,
    iface: number,
    neighborId: number,
    untilMs: number,
  ): Source | undefined {
    const link = this.truth.linksOf[router][iface];
    const action = this.events.onLink(link, 'reset', untilMs - this.zeroMs);
    return this.later(action, pairKey(link, router, this.truth.routersById.get(neighborId) ?? -1), untilMs);
  }

  /** The action, or the last loss under that key if that came after it. */
  private later(
    action: TimedAction | undefined,
    key: number | string | null,
    untilMs: number,
  ): Source | undefined {
    const event = this.sourceOf(action, untilMs);
    const losses = key === null ? undefined : this.earlier.get(key);
    const loss = losses?.findLast(({ atMs }) => atMs < untilMs && untilMs - atMs < REFRESH_MS);
    return loss && (!event || loss.atMs > event.atMs) ? loss : event;
  }

  private sourceOf(action: TimedAction | undefined, nowMs: number): Source | undefined {
    const atMs = this.zeroMs + (action?.atMs ?? -Infinity);
    return action && nowMs - atMs < REFRESH_MS ? { atMs, event: action.event } : undefined;
  }
}

function pairKey(link: number | null, a: number, b: number): string {
  return `${link} ${Math.min(a, b)} ${Math.max(a, b)}`;
}
