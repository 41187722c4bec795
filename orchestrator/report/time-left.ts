/** Work that has gone on for less than this gets no estimate. */
const SHORTEST_MS = 3000;
/** The pace is that of the last one or two spells of this length. */
const SPELL_MS = 15_000;

export function roughly(seconds: number): string {
  if (seconds < 90) return `${Math.max(Number(seconds.toPrecision(seconds < 10 ? 1 : 2)), 1)} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return `${Number((seconds / 3600).toPrecision(2))} h`;
}

/** How fast a count has been rising of late. */
export class Pace {
  private marks: { atMs: number; done: number }[] = [];

  /** The seconds that each further unit will take, or null while there is no telling. */
  secondsEach(nowMs: number, done: number): number | null {
    const latest = this.marks.at(-1);
    if (!latest || nowMs - latest.atMs >= SPELL_MS)
      this.marks = [...this.marks.slice(-1), { atMs: nowMs, done }];
    const [from] = this.marks;
    const tookMs = nowMs - from.atMs;
    return tookMs >= SHORTEST_MS && done > from.done ? tookMs / 1000 / (done - from.done) : null;
  }
}

/** For work that ends somewhere from `least` to `most` units on. */
export function timeLeft(secondsEach: number | null, least: number, most: number): string {
  if (secondsEach === null || most <= 0) return '';
  if (least === most) return ` (about ${roughly(most * secondsEach)} left)`;
  return least > 0
    ? ` (at least ${roughly(least * secondsEach)} left)`
    : ` (up to ${roughly(most * secondsEach)} left)`;
}
