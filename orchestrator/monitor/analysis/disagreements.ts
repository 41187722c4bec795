/** Routers on one link whose Hellos or Database Descriptions show that they cannot become adjacent. */

import { formatAddress, lengthOf, networkOf } from '../../../router-image/ospf/address.js';
import { OPTION } from '../../../router-image/ospf/wire/lsa.js';
import type { AreaView, HelloSender } from './area-view.js';

/** A difference counts once the other router repeats its value this much later. Until then it may be about to change too. */
const CONFIRM_MS = 1000;
const MOST_SENDERS = 1000;

export type Term = 'area' | 'area type' | 'Hello interval' | 'dead interval' | 'MTU' | 'router ID';

export interface Sender {
  address: number;
  area: number;
  hello: HelloSender;
  values: Partial<Record<Term, string>>;
}

interface Doubt {
  term: Term;
  /** The first is the one that must repeat its value. */
  senders: [Sender, Sender];
  sinceMs: number;
}

export interface DisagreementListener {
  differ(atMs: number, term: Term, senders: [Sender, Sender]): void;
  changedAreaType(atMs: number, sender: Sender, before: string): void;
}

const areaTypeOf = (options: number): string =>
  options & OPTION.nssa ? 'NSSA' : options & OPTION.external ? 'normal' : 'stub';

/** A capture can hold several links, so only routers in one subnet are compared. */
function shareSubnet(a: Sender, b: Sender): boolean {
  const length = Math.min(lengthOf(a.hello.mask), lengthOf(b.hello.mask));
  return length > 0 && networkOf(a.address, length) === networkOf(b.address, length);
}

/** IDs must differ, and all else must agree. */
function conflict(term: Term, a: Sender, b: Sender): boolean {
  const [one, other] = [a.values[term], b.values[term]];
  return a !== b && other !== undefined && (one === other) === (term === 'router ID') && shareSubnet(a, b);
}

/** Follows the senders at one vantage point. */
export class Disagreements {
  private readonly senders = new Map<number, Sender>();
  private readonly doubts = new Map<Term, Doubt>();

  constructor(private readonly listener: DisagreementListener) {}

  hello({ area }: AreaView, address: number, hello: HelloSender): void {
    if (this.senders.size === MOST_SENDERS) this.senders.clear();
    const sender = this.senders.get(address) ?? { address, area, hello, values: {} };
    const before = sender.area === area ? sender.values['area type'] : undefined;
    this.senders.set(address, Object.assign(sender, { area, hello }));
    this.note(hello.atMs, sender, 'area', formatAddress(area));
    this.note(hello.atMs, sender, 'area type', areaTypeOf(hello.options));
    this.note(hello.atMs, sender, 'Hello interval', `${hello.helloSeconds} s`);
    this.note(hello.atMs, sender, 'dead interval', `${hello.deadSeconds} s`);
    this.note(hello.atMs, sender, 'router ID', formatAddress(hello.routerId));
    if (before && before !== sender.values['area type'])
      this.listener.changedAreaType(hello.atMs, sender, before);
  }

  /** A virtual link's MTU is 0. */
  description(atMs: number, address: number, mtu: number): void {
    const sender = this.senders.get(address);
    if (sender && mtu > 0) this.note(atMs, sender, 'MTU', String(mtu));
  }

  /** A listener passes on no repeats, so there a difference counts once it has stood for a dead interval. */
  tick(nowMs: number): void {
    for (const doubt of this.doubts.values()) {
      const waitMs = 1000 * doubt.senders[0].hello.deadSeconds;
      if (doubt.term !== 'router ID' && nowMs - doubt.sinceMs >= waitMs) this.confirm(nowMs, doubt);
    }
  }

  private note(atMs: number, sender: Sender, term: Term, value: string): void {
    const doubt = this.doubts.get(term);
    if (sender.values[term] === value) {
      if (doubt?.senders[0] === sender && atMs - doubt.sinceMs >= CONFIRM_MS) this.confirm(atMs, doubt);
      return;
    }
    sender.values[term] = value;
    if (doubt && !conflict(term, ...doubt.senders)) this.doubts.delete(term);
    const other = [...this.senders.values()].find((each) => conflict(term, sender, each));
    if (other) this.doubts.set(term, { term, senders: [other, sender], sinceMs: atMs });
  }

  private confirm(atMs: number, { term, senders }: Doubt): void {
    this.doubts.delete(term);
    this.listener.differ(atMs, term, senders);
  }
}
