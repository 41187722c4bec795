import { u16, u32 } from '../ospf/wire/bytes.js';
import { LSA_HEADER_BYTES, MAX_AGE, ageAt, compareInstances } from '../ospf/wire/lsa.js';
import { DESCRIPTION, LIST_AT } from '../ospf/wire/packet.js';
import type { LsaKey } from '../ospf/wire/packet.js';

const nameAt = (bytes: Uint8Array, at: number): string =>
  `${bytes[at + 3]} ${u32(bytes, at + 4)} ${u32(bytes, at + 8)}`;

/** The LSAs that a listener has passed on, so that after a break it fetches and reports only the difference. */
export class Inventory {
  private readonly held = new Map<string, Uint8Array>();
  private readonly wanted = new Map<string, LsaKey>();
  private readonly asked = new Set<string>();
  private undescribed = new Set<string>();

  get awaitsAnswer(): boolean {
    return this.asked.size > 0;
  }

  beginExchange(): void {
    this.wanted.clear();
    this.asked.clear();
    this.undescribed = new Set(this.held.keys());
  }

  described(packet: Uint8Array): void {
    for (let at: number = LIST_AT[DESCRIPTION]; at < u16(packet, 2); at += LSA_HEADER_BYTES) {
      if (ageAt(packet, at) === MAX_AGE) continue;
      const name = nameAt(packet, at);
      const held = this.held.get(name);
      this.undescribed.delete(name);
      if (held && compareInstances(held, 0, 0, packet, at, 0) === 0) continue;
      this.wanted.set(name, {
        type: packet[at + 3],
        id: u32(packet, at + 4),
        advertisingRouter: u32(packet, at + 8),
      });
    }
  }

  /** Gives the LSAs that the router no longer has: they were flushed during the break. */
  endExchange(): Uint8Array[] {
    const gone = [...this.undescribed].flatMap((name) => this.held.get(name) ?? []);
    for (const name of this.undescribed) this.held.delete(name);
    this.undescribed.clear();
    return gone;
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
  received(packet: Uint8Array, at: number): boolean {
    const name = nameAt(packet, at);
    if (ageAt(packet, at) === MAX_AGE) this.held.delete(name);
    else this.held.set(name, new Uint8Array(packet.subarray(at, at + u16(packet, at + 18))));
    this.undescribed.delete(name);
    this.wanted.delete(name);
    return this.asked.delete(name);
  }
}
