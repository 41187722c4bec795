/** Turns are counted round a circle of this size, so that a key and its turn make one exact number. */
const TURNS = 2 ** 22;
const FIRST_CAPACITY = 64;

/** SPF's candidate list: vertex indexes by a key below 2³¹. Equal keys leave in the order in which they came. */
export class Candidates {
  private static spare: Candidates | null = null;
  private ranks = new Float64Array(FIRST_CAPACITY);
  private indexes = new Int32Array(FIRST_CAPACITY);
  private turn = 0;
  size = 0;

  /** An empty list. The last one to be released is used again, as it has grown to fit and is in the cache. */
  static take(): Candidates {
    const candidates = Candidates.spare ?? new Candidates();
    Candidates.spare = null;
    return candidates;
  }

  /** It must be empty, and may not be used afterwards. */
  release(): void {
    this.turn = 0;
    Candidates.spare = this;
  }

  get leastKey(): number {
    return Math.floor(this.ranks[0] / TURNS);
  }

  push(key: number, index: number): void {
    if (this.size === this.ranks.length) this.grow();
    const { ranks, indexes } = this;
    const rank = key * TURNS + (this.turn++ & (TURNS - 1));
    let at = this.size++;
    for (let parent = (at - 1) >> 1; at > 0 && ranks[parent] > rank; at = parent, parent = (at - 1) >> 1) {
      ranks[at] = ranks[parent];
      indexes[at] = indexes[parent];
    }
    ranks[at] = rank;
    indexes[at] = index;
  }

  pop(): number {
    const { ranks, indexes } = this;
    const least = indexes[0];
    const size = --this.size;
    const rank = ranks[size];
    let at = 0;
    for (let child = 1; child < size; at = child, child = 2 * child + 1) {
      // The place past the end holds the rank being placed, so it may be read, and no branch is needed.
      child += Number(ranks[child + 1] < ranks[child]);
      if (ranks[child] >= rank) break;
      ranks[at] = ranks[child];
      indexes[at] = indexes[child];
    }
    ranks[at] = rank;
    indexes[at] = indexes[size];
    return least;
  }

  private grow(): void {
    const { ranks, indexes } = this;
    (this.ranks = new Float64Array(2 * this.size)).set(ranks);
    (this.indexes = new Int32Array(2 * this.size)).set(indexes);
  }
}
