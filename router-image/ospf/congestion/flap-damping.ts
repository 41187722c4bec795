/** `flapDamping`: the draft's Appendix A, with the decaying penalty that BGP uses (RFC 2439). */

import type { Interface } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import type { Core } from '../core.js';
import type { FlapDamping } from '../settings.js';
import type { Timer } from '../work/scheduler.js';

class Penalty {
  private value = 0;
  private atMs = 0;
  /** Runs while the hold lasts. */
  readonly hold: Timer;

  constructor(
    private readonly core: Core,
    release: () => void,
  ) {
    this.hold = core.scheduler.timer(release);
  }

  rest(): void {
    this.value = 0;
    if (this.hold.running) this.hold.within(0);
  }

  flap({ halfLifeMs, suppress, reuse, maxMs }: FlapDamping): void {
    const { core } = this;
    const decayed = this.value * 0.5 ** ((core.nowMs - this.atMs) / halfLifeMs);
    this.value = Math.min(decayed + 1, Math.max(suppress, reuse * 2 ** (maxMs / halfLifeMs)));
    this.atMs = core.nowMs;
    if (this.value < suppress && !this.hold.running) return;
    core.count('flapDamping:held');
    this.holdBy({ halfLifeMs, reuse, maxMs });
  }

  retime(damping: FlapDamping | null): void {
    if (!this.hold.running) return;
    if (damping) this.holdBy(damping);
    else this.hold.within(0);
  }

  private holdBy({ halfLifeMs, reuse, maxMs }: Omit<FlapDamping, 'suppress'>): void {
    this.hold.at(this.atMs + Math.min(maxMs, halfLifeMs * Math.log2(this.value / reuse)));
  }
}

/** One interface's penalties: its own for lost carrier, and one for each neighbour's lost adjacencies. */
export class FlapDamper {
  private carrier: Penalty | null = null;
  private adjacencies: Map<number, Penalty> | null = null;

  constructor(
    private readonly core: Core,
    private readonly iface: Interface,
  ) {}

  carrierLost(): void {
    const { iface } = this;
    if (!iface.settings.flapDamping || iface.virtual) return;
    (this.carrier ??= new Penalty(this.core, () => iface.review())).flap(iface.settings.flapDamping);
  }

  adjacencyLost({ id }: Neighbor, cause: string): void {
    const { iface } = this;
    // These are the router's own doing, or are already counted against the interface.
    if (!iface.settings.flapDamping || ['Shed', 'AdjOK?', 'KillNbr'].includes(cause)) return;
    const release = (): void => iface.neighbors.find((neighbor) => neighbor.id === id)?.reconsider('AdjOK?');
    const penalty = this.adjacencies?.get(id) ?? new Penalty(this.core, release);
    (this.adjacencies ??= new Map()).set(id, penalty);
    penalty.flap(iface.settings.flapDamping);
  }

  rest(): void {
    this.carrier?.rest();
    for (const penalty of this.adjacencies?.values() ?? []) penalty.rest();
  }

  holdsInterface(): boolean {
    return this.carrier?.hold.running ?? false;
  }

  /** The interface's settings may have changed. */
  retime(): void {
    for (const penalty of [this.carrier, ...(this.adjacencies?.values() ?? [])])
      penalty?.retime(this.iface.settings.flapDamping);
  }

  holdsAdjacency({ id }: Neighbor): boolean {
    return this.adjacencies?.get(id)?.hold.running ?? false;
  }
}
