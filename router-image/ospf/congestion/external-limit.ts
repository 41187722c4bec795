import type { Core } from '../core.js';
import type { Lsa } from '../database/store.js';
import { u32 } from '../wire/bytes.js';
import { EXTERNAL_LSA, MAX_AGE, ageAt } from '../wire/lsa.js';
import type { Timer } from '../work/scheduler.js';

/** `externalLimit`: RFC 1765. At the limit a router takes no new externals, and flushes its own. Defaults are exempt. */
export class Overflow {
  active = false;
  private count = 0;
  private readonly exit: Timer;

  constructor(private readonly core: Core) {
    this.exit = core.scheduler.timer(() => this.tryToLeave());
  }

  tally(lsa: Lsa, change: 1 | -1): void {
    if (lsa.type !== EXTERNAL_LSA || lsa.id === 0) return;
    this.count += change;
    if (change > 0) this.review();
  }

  /** §2.3.1, for an LSA that has no live instance in the database. */
  refuses(bytes: Uint8Array, at: number): boolean {
    if (this.count < this.limit) return false;
    return bytes[at + 3] === EXTERNAL_LSA && u32(bytes, at + 4) !== 0 && ageAt(bytes, at) !== MAX_AGE;
  }

  review(): void {
    if (this.active && this.limit === Infinity) return this.tryToLeave();
    if (this.active || this.count < this.limit) return;
    this.active = true;
    this.core.count('externalLimit:overflows');
    this.core.externals.reviewAll();
    this.wait();
  }

  /** The wait to leave overflow starts over, by the new setting. */
  retime(): void {
    if (this.active) this.wait();
  }

  private get limit(): number {
    return this.core.settings.externalLimit?.lsas ?? Infinity;
  }

  private wait(): void {
    const { core } = this;
    this.exit.after((core.settings.externalLimit?.exitAfterMs ?? Infinity) * (0.9 + 0.2 * core.random()));
  }

  /** §2.4. */
  private tryToLeave(): void {
    if (this.count + this.core.externals.imported >= this.limit) return this.wait();
    this.active = false;
    this.core.externals.reviewAll();
  }
}
