import { ROUTER_LSA } from '../wire/lsa.js';

/** A router has one router-LSA, so those of all routers share a map. */
const groupOf = (type: number, advertisingRouter: number): number =>
  type === ROUTER_LSA ? 0 : advertisingRouter | 0;

/** Values by LSA type, link-state ID and advertising router. Keys are signed, to stay small integers. */
export class LsaTable<T> {
  private types: (Map<number, Map<number, T>> | undefined)[] = [];
  size = 0;

  get(type: number, id: number, advertisingRouter: number): T | undefined {
    return this.from(type, advertisingRouter)?.get(id | 0);
  }

  /** By signed ID. Not for router-LSAs. */
  from(type: number, advertisingRouter: number): Map<number, T> | undefined {
    return type < this.types.length ? this.types[type]?.get(groupOf(type, advertisingRouter)) : undefined;
  }

  set(type: number, id: number, advertisingRouter: number, value: T): void {
    let group = this.from(type, advertisingRouter);
    if (!group) (this.types[type] ??= new Map()).set(groupOf(type, advertisingRouter), (group = new Map()));
    this.size -= group.size;
    this.size += group.set(id | 0, value).size;
  }

  delete(type: number, id: number, advertisingRouter: number): void {
    const group = this.from(type, advertisingRouter);
    if (!group?.delete(id | 0)) return;
    this.size--;
    if (group.size === 0) this.types[type]?.delete(groupOf(type, advertisingRouter));
  }

  clear(): void {
    this.types = [];
    this.size = 0;
  }

  /** In order of type. It is safe to change the table meanwhile. */
  *values(): Generator<T, void> {
    for (const groups of this.types) for (const group of groups?.values() ?? []) yield* group.values();
  }
}
