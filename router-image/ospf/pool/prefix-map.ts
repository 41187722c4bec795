/** Values by prefix. A key is the prefix's address, signed so that it stays a small integer. */
export class PrefixMap<T> {
  private readonly byLength = new Array<Map<number, T> | undefined>(33).fill(undefined);

  get(key: number, length: number): T | undefined {
    return this.byLength[length]?.get(key);
  }

  set(key: number, length: number, value: T): T {
    (this.byLength[length] ??= new Map()).set(key, value);
    return value;
  }

  delete(key: number, length: number): void {
    this.byLength[length]?.delete(key);
  }

  /** Shortest first. */
  *values(): Generator<T, void> {
    for (const table of this.byLength) if (table) yield* table.values();
  }
}
