import { pairsOf } from '../../model/flows.js';
import type { PlannedFlow } from '../../model/plan.js';
import { Gauge } from '../gauge.js';

/** A sum of lost rates, in bytes a millisecond. It is exactly 0 when no part of it is left, whatever the rounding. */
export class LostRate extends Gauge {
  private parts = 0;

  change(atMs: number, from: number, to: number): void {
    this.parts += Number(to > 0) - Number(from > 0);
    this.add(atMs, this.parts === 0 ? -this.value : to - from);
  }
}

/** A time in which some of a flow had no path. */
export interface Spell {
  fromMs: number;
  toMs: number;
  lostBytes: number;
}

/** What one flow has lost. */
export class FlowTally {
  readonly senders: ReadonlySet<number>;
  /** In bytes a millisecond: of the whole flow, and of one of its pairs. */
  readonly rate: number;
  readonly pairRate: number;
  readonly lost = new LostRate();
  /** Of one pair, among the losses that have ended. */
  longestMs = 0;
  private brokenPairs = 0;
  private opened = { atMs: 0, lostBytes: 0 };
  private readonly spells: Spell[] = [];

  constructor(
    readonly flow: PlannedFlow,
    private readonly mostSpells: number,
    zeroMs: number,
  ) {
    this.senders = new Set(flow.from);
    this.rate = flow.bitsPerSecond / 8000;
    this.pairRate = this.rate / pairsOf(flow);
    this.lost.restart(zeroMs);
  }

  /** One of its pairs has lost its path, or some of its paths. */
  broke(atMs: number): void {
    if (this.brokenPairs++ === 0) this.opened = { atMs, lostBytes: this.lost.areaUntil(atMs) };
  }

  mended(atMs: number, sinceMs: number): void {
    this.longestMs = Math.max(this.longestMs, atMs - sinceMs);
    if (--this.brokenPairs === 0) this.addSpell(this.spells, atMs);
  }

  spellsUntil(atMs: number): Spell[] {
    const spells = [...this.spells];
    if (this.brokenPairs > 0) this.addSpell(spells, atMs);
    return spells;
  }

  /** Two spells become one if they touch, or if they are the closest of too many. */
  private addSpell(spells: Spell[], toMs: number): void {
    const { atMs: fromMs, lostBytes } = this.opened;
    if (toMs <= fromMs) return;
    spells.push({ fromMs, toMs, lostBytes: this.lost.areaUntil(toMs) - lostBytes });
    const gapBefore = (index: number): number => spells[index].fromMs - spells[index - 1].toMs;
    let closest = spells.length - 1;
    if (closest === 0 || (gapBefore(closest) > 0 && spells.length <= this.mostSpells)) return;
    for (let index = closest - 1; index > 0; index--)
      if (gapBefore(index) < gapBefore(closest)) closest = index;
    const [first, second] = [spells[closest - 1], spells[closest]];
    spells.splice(closest - 1, 2, {
      ...first,
      toMs: second.toMs,
      lostBytes: first.lostBytes + second.lostBytes,
    });
  }
}
