/** Least first. */
export class NumberHeap {
  private readonly values: number[] = [];
  size = 0;

  push(value: number): void {
    const { values } = this;
    let at = this.size++;
    for (; at > 0 && values[(at - 1) >> 1] > value; at = (at - 1) >> 1) values[at] = values[(at - 1) >> 1];
    values[at] = value;
  }

  pop(): number {
    const { values } = this;
    const least = values[0];
    const last = values[--this.size];
    let at = 0;
    for (let child = 1; child < this.size; child = 2 * at + 1) {
      if (child + 1 < this.size && values[child + 1] < values[child]) child++;
      if (values[child] >= last) break;
      values[at] = values[child];
      at = child;
    }
    values[at] = last;
    return least;
  }
}
