/** Above any distance, and still a small integer. */
export const UNREACHED = 0x3fffffff;
export const NO_HOPS = -1;

/** A shortest-path tree, by vertex index. Next hops are the serials of hop sets. */
export class Tree {
  readonly distances: Int32Array;
  readonly hops: Int32Array;

  /** Nothing is reached but what `from` reaches. */
  constructor(size: number, from?: Tree) {
    const cells = new Int32Array(2 * size);
    this.distances = cells.subarray(0, size).fill(UNREACHED);
    this.hops = cells.subarray(size).fill(NO_HOPS);
    if (!from) return;
    this.distances.set(from.distances);
    this.hops.set(from.hops);
  }

  /** These two also take a vertex that is newer than the tree. */
  distanceAt(index: number): number {
    return index < this.distances.length ? this.distances[index] : UNREACHED;
  }

  hopsAt(index: number): number {
    return index < this.hops.length ? this.hops[index] : NO_HOPS;
  }
}

export const NO_TREE = new Tree(0);
