/** Turns are counted round a circle of this size, so that a key and its turn make one exact number. */
const TURNS = 2 ** 22;

/** SPF's candidate list: vertex indexes by a key below 2³¹. Equal keys leave in the order in which they came. */
export class Candidates {
  private readonly ranks: number[] = [];
  private readonly indexes: number[] = [];
  private turn = 0;
  size = 0;

  get leastKey(): number {
    return Math.floor(this.ranks[0] / TURNS);
  }

  push(key: number, index: number): void {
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
      if (child + 1 < size && ranks[child + 1] < ranks[child]) child++;
      if (ranks[child] >= rank) break;
      ranks[at] = ranks[child];
      indexes[at] = indexes[child];
    }
    ranks[at] = rank;
    indexes[at] = indexes[size];
    return least;
  }
}
