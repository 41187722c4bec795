import { maskOf, networkOf, prefixKey } from '../address.js';

/**
 * Gives link-state IDs to prefixes (RFC 2328 Appendix E). A prefix takes its own address if that is free, and
 * otherwise sets host bits. It then keeps its ID unless a prefix with no other choice needs it, so that one
 * route's arrival seldom disturbs another.
 */
export class PrefixIds<T extends { readonly length: number }> {
  /** By signed ID. */
  readonly values = new Map<number, T>();
  private readonly displaced = new Map<number, number>();

  byId(id: number): T | undefined {
    return this.values.get(id | 0);
  }

  idOf(address: number, length: number): number | undefined {
    if (this.byId(address)?.length === length) return address;
    return this.displaced.size > 0 ? this.displaced.get(prefixKey(address, length)) : undefined;
  }

  get(address: number, length: number): T | undefined {
    const id = this.idOf(address, length);
    return id === undefined ? undefined : this.byId(id);
  }

  /** Tells `changed` of each ID that now means something else. False if a prefix is left without one. */
  set(address: number, value: T, changed: (id: number) => void): boolean {
    const id = this.idOf(address, value.length) ?? this.choose(address, value.length);
    if (id === undefined) return false;
    const evicted = this.byId(id);
    this.values.set(id | 0, value);
    if (id !== address) this.displaced.set(prefixKey(address, value.length), id);
    changed(id);
    if (!evicted || evicted.length === value.length) return true;
    const network = networkOf(id, evicted.length);
    this.displaced.delete(prefixKey(network, evicted.length));
    return this.set(network, evicted, changed);
  }

  delete(address: number, length: number, changed: (id: number) => void): void {
    const id = this.idOf(address, length);
    if (id === undefined) return;
    this.values.delete(id | 0);
    if (id !== address) this.displaced.delete(prefixKey(address, length));
    changed(id);
  }

  /** A free ID within the prefix, or else one that a shorter prefix holds. */
  private choose(address: number, length: number): number | undefined {
    if (!this.byId(address)) return address;
    let taken: number | undefined;
    for (let id = (address | ~maskOf(length)) >>> 0; id >= address; id--) {
      const holder = this.byId(id);
      if (!holder) return id;
      if (holder.length < length) taken ??= id;
    }
    return taken;
  }
}
