/** Disjoint sets of numbers, such as the routers that links have joined so far. Each starts in a set of its own. */
export class UnionFind {
  private readonly parents = new Map<number, number>();

  /** The member that stands for this one's set. */
  find(member: number): number {
    let root = member;
    for (let next = this.parents.get(root); next !== undefined; next = this.parents.get(root)) root = next;
    for (let at = member; at !== root;) {
      const next = this.parents.get(at) as number;
      this.parents.set(at, root);
      at = next;
    }
    return root;
  }

  /** False if they were in one set already. */
  union(a: number, b: number): boolean {
    const [first, second] = [this.find(a), this.find(b)];
    if (first !== second) this.parents.set(first, second);
    return first !== second;
  }
}
