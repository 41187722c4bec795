import { ALL_D_ROUTERS, ALL_SPF_ROUTERS } from '../../../router-image/ospf/address.js';
import { lsaAdvertisingRouter, lsaId, lsaSequence, lsaType } from '../../../router-image/ospf/wire/fields.js';
import { readRequests } from '../../../router-image/ospf/wire/packet.js';
import type { Hello } from '../../../router-image/ospf/wire/packet.js';
import { DUPLICATE_CAUSES } from './analysis.js';
import type { DuplicateCause } from './analysis.js';
import type { AdvertisingRouter } from './lsa-group.js';
import type { Entry } from './entry.js';
import type { Rows } from './rows.js';
import { SeenInstance } from './seen-instance.js';
import { CHANGE, DUPLICATE, FIRST, REFRESH, newTally } from './tally.js';

/** No router retransmits sooner. */
const SOONEST_RETRANSMISSION_MS = 900;
const REQUEST_TIMEOUT_MS = 60_000;
const MOST_REQUESTS = 100_000;

/** A place where packets are heard: a listener, or one link in a capture. */
export class VantagePoint {
  /** By area. */
  readonly views = new Map<number, AreaView>();
  /** By packet type. */
  readonly packets = [0, 0, 0, 0, 0, 0];
  lastMs = 0;
  /** Whether any packet here has had a right checksum. In an anonymised capture none has. */
  checksumsHold = false;

  constructor(readonly name: string) {}
}

/** The packet that LSAs came in. */
export interface Delivery {
  atMs: number;
  source: number;
  destination: number;
  /** Whether the LSA that is being classified answers a request. */
  requested: boolean;
}

export interface HelloSender extends Hello {
  routerId: number;
  authType: number;
  atMs: number;
}

export interface OriginTotals {
  instances: number;
  duplicated: number;
  lagged: number;
  lagMs: number;
}

const noCauses = (): Record<DuplicateCause, number> =>
  Object.fromEntries(DUPLICATE_CAUSES.map((cause) => [cause, 0])) as Record<DuplicateCause, number>;

/** One area as seen from one vantage point, where an LSA is first seen, a refresh, a change or a duplicate. */
export class AreaView {
  tally = newTally();
  causes = noCauses();
  origins = new Map<AdvertisingRouter, OriginTotals>();
  /** The latest Hello from each address. */
  readonly helloSenders = new Map<number, HelloSender>();
  steadyRefreshes = 0;
  private readonly requests = new Set<string>();
  private requestedAtMs = 0;

  /** From `steadyFromMs` on, every LSA has been seen once, so that no refresh is counted as first seen. */
  constructor(
    private readonly seenRows: Rows,
    readonly vantage: VantagePoint,
    readonly area: number,
    public steadyFromMs: number,
  ) {}

  resetCounts(atMs: number): void {
    this.tally = newTally();
    this.causes = noCauses();
    this.origins = new Map();
    this.steadyRefreshes = 0;
    this.steadyFromMs = Math.max(this.steadyFromMs, atMs);
  }

  /** Goes on from a view of the same link that has seen no LSA. */
  inherit(before: AreaView): void {
    for (const [address, helloSender] of before.helloSenders) this.helloSenders.set(address, helloSender);
    for (const request of before.requests) this.requests.add(request);
    this.requestedAtMs = before.requestedAtMs;
    this.steadyFromMs = before.steadyFromMs;
  }

  noteRequests(atMs: number, packet: Uint8Array): void {
    if (this.requests.size > MOST_REQUESTS) this.requests.clear();
    for (const { type, id, advertisingRouter } of readRequests(packet)) {
      this.requests.add(`${type} ${id} ${advertisingRouter}`);
    }
    this.requestedAtMs = atMs;
  }

  answersRequest(atMs: number, bytes: Uint8Array, at: number): boolean {
    if (this.requests.size === 0) return false;
    if (atMs - this.requestedAtMs > REQUEST_TIMEOUT_MS) this.requests.clear();
    return this.requests.delete(
      `${lsaType(bytes, at)} ${lsaId(bytes, at)} ${lsaAdvertisingRouter(bytes, at)}`,
    );
  }

  hasSeen({ row }: Entry): boolean {
    return this.seenRows.mayHold(row) && new SeenInstance(this.seenRows, row).serial !== 0;
  }

  /** Gives the class of a copy, which is the entry's instance if `current`, and otherwise an older one. */
  classify(entry: Entry, current: boolean, delivery: Delivery, bytes: Uint8Array, at: number): number {
    const sequence = lsaSequence(bytes, at);
    const seen = new SeenInstance(this.seenRows, entry.row);
    const isFirst = seen.serial === 0;
    // Another vantage point can be ahead of this one, so an older instance may still be new here.
    const isNews = seen.serial !== entry.serial && (current || sequence > seen.sequence);
    if (!isFirst && !isNews) {
      this.causes[
        current || (seen.serial < 0 && sequence === seen.sequence)
          ? this.causeOf(entry, seen, delivery)
          : 'stale'
      ]++;
      return DUPLICATE;
    }
    const lsaClass = isFirst ? FIRST : seen.version === entry.version ? REFRESH : CHANGE;
    const { atMs, source, destination } = delivery;
    seen.begin(atMs, current ? entry.serial : -1, current ? entry.version : seen.version, sequence);
    seen.sender = source;
    seen.flooder = destination === ALL_SPF_ROUTERS ? source : 0;
    if (lsaClass === REFRESH && atMs >= this.steadyFromMs) this.steadyRefreshes++;
    const origin = this.originOf(entry);
    origin.instances++;
    if (current && !delivery.requested && entry.area === this.area && atMs > entry.atMs) {
      origin.lagged++;
      origin.lagMs += atMs - entry.atMs;
    }
    return lsaClass;
  }

  private originOf({ group: { router } }: Entry): OriginTotals {
    let origin = this.origins.get(router);
    if (!origin) this.origins.set(router, (origin = { instances: 0, duplicated: 0, lagged: 0, lagMs: 0 }));
    return origin;
  }

  private causeOf(
    entry: Entry,
    seen: SeenInstance,
    { atMs, source, destination, requested }: Delivery,
  ): DuplicateCause {
    const sender = source | 0;
    const again = sender === seen.sender || sender === seen.flooder;
    const soon = atMs - seen.atMs < SOONEST_RETRANSMISSION_MS;
    seen.sender = sender;
    if (requested) return 'exchange';
    if (destination === ALL_SPF_ROUTERS && seen.flooder === 0) {
      seen.flooder = sender;
      return 'relay';
    }
    if (again) return soon ? 'repeat' : 'retransmission';
    if (destination === ALL_D_ROUTERS) return 'crossing';
    if (destination !== ALL_SPF_ROUTERS) return soon ? 'crossing' : 'retransmission';
    if (!this.helloSenders.get(source)?.designated) return 'crossing';
    if (!seen.floodedTwice) this.originOf(entry).duplicated++;
    seen.floodedTwice = true;
    return 'parallel';
  }
}
