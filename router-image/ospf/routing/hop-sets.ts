import type { NextHop } from '../host.js';
import type { Path } from './path.js';

/** Equal sets are one object, so that comparing them is free and their unions can be remembered. */
export class HopSet {
  readonly unions = new Map<HopSet, HopSet>();
  /** One of the hops is an attached network, and not a gateway. */
  readonly isDirect: boolean;
  /** The last path made with it, which the next prefix is likely to share. */
  lastPath: Path | null = null;

  constructor(
    readonly serial: number,
    readonly hops: readonly NextHop[],
  ) {
    this.isDirect = hops.some(({ address }) => address === 0);
  }
}

export class HopSets {
  private readonly byText = new Map<string, HopSet>();
  readonly bySerial: HopSet[] = [];
  readonly none = this.of([]);

  of(hops: readonly NextHop[]): HopSet {
    const distinct = new Map(hops.map((hop) => [hop.interface * 2 ** 32 + hop.address, hop]));
    const keys = [...distinct.keys()].sort((a, b) => a - b);
    const text = keys.join();
    let set = this.byText.get(text);
    if (!set) {
      set = new HopSet(
        this.bySerial.length,
        keys.map((key) => distinct.get(key) as NextHop),
      );
      this.byText.set(text, set);
      this.bySerial.push(set);
    }
    return set;
  }

  union(a: HopSet, b: HopSet): HopSet {
    if (a === b) return a;
    let union = a.unions.get(b);
    if (!union) a.unions.set(b, (union = this.of([...a.hops, ...b.hops])));
    return union;
  }

  /** The hops to an address on the network that `set` leads to. */
  through(set: HopSet, gateway: number): HopSet {
    return set.isDirect ? this.of(set.hops.map((hop) => ({ ...hop, address: hop.address || gateway }))) : set;
  }
}
