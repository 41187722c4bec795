import { lsaAdvertisingRouter, lsaId, lsaLength, lsaType, packetLength } from '../ospf/wire/fields.js';
import { LSA_HEADER_BYTES, MAX_AGE, ageAt, compareInstances } from '../ospf/wire/lsa.js';
import { DESCRIPTION, LIST_AT } from '../ospf/wire/packet.js';
import type { LsaKey } from '../ospf/wire/packet.js';

const SETTLING_MS = 60_000;

const nameAt = (bytes: Uint8Array, at: number): string =>
  `${lsaType(bytes, at)} ${lsaId(bytes, at)} ${lsaAdvertisingRouter(bytes, at)}`;

/** The LSAs that a listener has passed on, so that after a break it fetches and reports only the difference. */
export class Inventory {
  private readonly held = new Map<string, Uint8Array>();
  private readonly wanted = new Map<string, LsaKey>();
  private readonly asked = new Set<string>();
  /** Since the exchange began: what the router has not shown again, and whose LSAs it has shown. */
  private unconfirmed = new Set<string>();
  private readonly advertisers = new Set<number>();
  private confirmedAtMs = 0;

  get awaitsAnswer(): boolean {
    return this.asked.size > 0;
  }

  beginExchange(nowMs: number): void {
    this.wanted.clear();
    this.asked.clear();
    this.unconfirmed = new Set(this.held.keys());
    this.advertisers.clear();
    this.confirmedAtMs = nowMs;
  }

  described(nowMs: number, packet: Uint8Array): void {
    for (let at: number = LIST_AT[DESCRIPTION]; at < packetLength(packet); at += LSA_HEADER_BYTES) {
      if (ageAt(packet, at) === MAX_AGE) continue;
      const name = nameAt(packet, at);
      const held = this.held.get(name);
      this.confirm(nowMs, name, lsaAdvertisingRouter(packet, at));
      if (held && compareInstances(held, 0, 0, packet, at, 0) === 0) continue;
      this.wanted.set(name, {
        type: lsaType(packet, at),
        id: lsaId(packet, at),
        advertisingRouter: lsaAdvertisingRouter(packet, at),
      });
    }
  }

  /**
   * The LSAs that were flushed during the break. A router that has restarted lacks many more, so this waits until
   * it has stopped learning, and takes only the LSAs of routers that it has heard from.
   */
  takeFlushed(nowMs: number): Uint8Array[] {
    if (nowMs - this.confirmedAtMs < SETTLING_MS) return [];
    const gone = [...this.unconfirmed].flatMap((name) => this.held.get(name) ?? []);
    for (const name of this.unconfirmed) this.held.delete(name);
    this.unconfirmed.clear();
    return gone.filter((lsa) => this.advertisers.has(lsaAdvertisingRouter(lsa, 0)));
  }

  nextRequests(most: number): LsaKey[] {
    const keys: LsaKey[] = [];
    for (const [name, key] of this.wanted) {
      if (keys.length === most) break;
      this.asked.add(name);
      keys.push(key);
    }
    return keys;
  }

  /** Says whether the LSA had been asked for. */
  received(nowMs: number, packet: Uint8Array, at: number): boolean {
    const name = nameAt(packet, at);
    if (ageAt(packet, at) === MAX_AGE) this.held.delete(name);
    else this.held.set(name, new Uint8Array(packet.subarray(at, at + lsaLength(packet, at))));
    this.confirm(nowMs, name, lsaAdvertisingRouter(packet, at));
    this.wanted.delete(name);
    return this.asked.delete(name);
  }

  private confirm(nowMs: number, name: string, advertiser: number): void {
    if (this.unconfirmed.delete(name) || !this.advertisers.has(advertiser)) this.confirmedAtMs = nowMs;
    this.advertisers.add(advertiser);
  }
}
