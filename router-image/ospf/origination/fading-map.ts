import type { ScopeView } from '../hooks.js';

/** Notes on the router's own LSAs, each kept for between one and two lifetimes after its last use. */
export class FadingMap<T> {
  private fresh = new Map<number, T>();
  private stale = new Map<number, T>();
  private turnedAtMs = -Infinity;

  get(store: ScopeView, type: number, id: number): T | undefined {
    if (this.fresh.size + this.stale.size === 0) return undefined;
    const key = keyOf(store, type, id);
    return this.fresh.get(key) ?? this.stale.get(key);
  }

  set(store: ScopeView, type: number, id: number, value: T, nowMs: number, lifetimeMs: number): void {
    if (nowMs - this.turnedAtMs >= lifetimeMs) {
      this.stale = this.fresh;
      this.fresh = new Map();
      this.turnedAtMs = nowMs;
    }
    this.fresh.set(keyOf(store, type, id), value);
  }
}

function keyOf(store: ScopeView, type: number, id: number): number {
  return (store.serial * 16 + type) * 2 ** 32 + id;
}
