import { AS_SCOPE } from '../../ospf/host.js';
import { lsaAdvertisingRouter, lsaChecksum, lsaId, lsaSequence, lsaType } from '../../ospf/wire/fields.js';
import { ageAt, AS_OPAQUE_LSA, EXTERNAL_LSA, LINK_OPAQUE_LSA, MAX_AGE } from '../../ospf/wire/lsa.js';

/** The LSAs of one type from one router in one flooding scope. */
export interface LsaSource {
  readonly scope: number;
  readonly type: number;
  readonly advertisingRouter: number;
  readonly slots: Map<number, number>;
}

/** Numbers every LSA that any tap has seen, so that each router's state fits in columns. */
export class LsaIndex {
  /** By slot. An ID is signed, which keeps it a small integer. */
  readonly sources: LsaSource[] = [];
  readonly ids: number[] = [];
  private readonly byKey = new Map<string, LsaSource>();
  private source: LsaSource = { scope: 0, type: -1, advertisingRouter: 0, slots: new Map() };
  private slot = -1;

  get size(): number {
    return this.ids.length;
  }

  /** Of the LSA, header or request at that place in a packet of that area. */
  slotOf(area: number, bytes: Uint8Array, at: number): number {
    const type = lsaType(bytes, at);
    const advertisingRouter = lsaAdvertisingRouter(bytes, at);
    const scope = type === EXTERNAL_LSA || type === AS_OPAQUE_LSA ? AS_SCOPE : area;
    const id = lsaId(bytes, at) | 0;
    let { source } = this;
    if (source.type !== type || source.advertisingRouter !== advertisingRouter || source.scope !== scope) {
      const key = `${scope} ${type} ${advertisingRouter}`;
      source = this.source = this.byKey.get(key) ?? { scope, type, advertisingRouter, slots: new Map() };
      this.byKey.set(key, source);
    }
    // A storm's LSAs mostly keep their order from hop to hop.
    const next = this.slot + 1;
    if (next < this.ids.length && this.ids[next] === id && this.sources[next] === source)
      return (this.slot = next);
    let slot = source.slots.get(id);
    if (slot === undefined) {
      source.slots.set(id, (slot = this.ids.push(id) - 1));
      this.sources.push(source);
    }
    return (this.slot = slot);
  }

  /** Routers do not report these, which go no further than one link. */
  isLinkLocal(slot: number): boolean {
    return this.sources[slot].type === LINK_OPAQUE_LSA;
  }
}

/**
 * An instance is one number, made of its sequence number, its checksum and whether it is at MaxAge. The more recent
 * of two (RFC 2328 §13.1) is the larger.
 */
export const NO_INSTANCE = 0;
const SEQUENCE_UNIT = 2 ** 17;
const SEQUENCE_BIAS = 2 ** 31 + 1;

export function instanceAt(bytes: Uint8Array, at: number): number {
  const flushed = ageAt(bytes, at) === MAX_AGE ? 1 : 0;
  return (lsaSequence(bytes, at) + SEQUENCE_BIAS) * SEQUENCE_UNIT + 2 * lsaChecksum(bytes, at) + flushed;
}

const highPart = (instance: number): number => Math.floor(instance / SEQUENCE_UNIT);
const lowPart = (instance: number): number => instance - highPart(instance) * SEQUENCE_UNIT;

export const sequenceOf = (instance: number): number => highPart(instance) - SEQUENCE_BIAS;
export const checksumOf = (instance: number): number => lowPart(instance) >> 1;
export const isFlushed = (instance: number): boolean => (lowPart(instance) & 1) === 1;
export const isLive = (instance: number): boolean => instance !== NO_INSTANCE && !isFlushed(instance);

/** The column itself if it has that slot, or else a longer copy. */
export function withRoomFor<Column extends Float64Array | Uint8Array>(column: Column, slot: number): Column {
  if (slot < column.length) return column;
  const longer = new (column.constructor as new (length: number) => Column)(Math.max(2 * slot, 256));
  longer.set(column);
  return longer;
}
