import { isDeepStrictEqual } from 'node:util';
import type { LinkState, Network } from '../../model/network.js';
import { interfaceAt, talkingEnds, termsOf } from '../../model/wiring.js';

/** A Hello may be this share of its interval late, behind other work on a healthy link. */
const HELLO_LATENESS = 0.5;

/** What one end of a link sends. */
interface Hellos {
  /** All that must agree for them to be accepted (RFC 2328 §8.2, §10.5), but for the mask. */
  terms: string;
  /** 0 where it is not compared. */
  mask: number | string;
  intervalMs: number;
  deadMs: number;
}

/** From `fromMs` to the next period. An end that cannot send has null. */
interface Period {
  fromMs: number;
  ends: (Hellos | null)[];
}

function hellosOn(network: Network, link: LinkState): Period['ends'] {
  const talking = talkingEnds(network, link);
  return link.ends.map((end) => {
    if (!talking.includes(end)) return null;
    const terms = termsOf(network.routers[end.router].config, end.interface);
    const { helloIntervalMs, deadIntervalMs } = interfaceAt(network, end).settings;
    const compared = ['area', 'area-type', 'authentication', 'hello-interval', 'dead-interval'] as const;
    return {
      terms: compared.map((key) => terms[key]).join(),
      mask: terms.mask,
      intervalMs: helloIntervalMs,
      deadMs: deadIntervalMs,
    };
  });
}

function accepted(hellos: (Hellos | null)[]): hellos is Hellos[] {
  const [a, b] = hellos;
  return a !== null && b !== null && a.terms === b.terms && (a.mask === b.mask || !a.mask || !b.mask);
}

/** The longest that a working path leaves between two Hellos. */
export function helloGapMs(intervalMs: number, transitMs: number): number {
  return intervalMs * (1 + HELLO_LATENESS) + transitMs;
}

/** When the scenario let Hellos pass between the ends of one link, for as far back as a dead timer reaches. */
export class LinkHistory {
  private readonly periods: Period[];

  /** Make it before the first action on the link is applied. */
  constructor(
    private readonly network: Network,
    private readonly link: LinkState,
  ) {
    this.periods = [{ fromMs: -Infinity, ends: hellosOn(network, link) }];
  }

  /** Says whether anything has changed. */
  record(atMs: number): boolean {
    const { periods, network, link } = this;
    const ends = hellosOn(network, link);
    if (isDeepStrictEqual(ends, periods[periods.length - 1].ends)) return false;
    periods.push({ fromMs: atMs, ends });
    const deadMs = Math.max(...link.ends.map((end) => interfaceAt(network, end).settings.deadIntervalMs));
    while (periods[1].fromMs < atMs - 3 * deadMs) periods.shift();
    periods[0].fromMs = -Infinity;
    return true;
  }

  /** Whether Hellos pass both ways now between two ends, which index the link's. */
  passes(ends: readonly number[]): boolean {
    return accepted(ends.map((end) => this.periods[this.periods.length - 1].ends[end]));
  }

  /** Whether either of two ends has been unable to send at any time since then. */
  wasCut(ends: readonly number[], sinceMs: number): boolean {
    return this.periods.some(
      (period, index, all) =>
        (all.at(index + 1)?.fromMs ?? Infinity) > sinceMs && ends.some((end) => period.ends[end] === null),
    );
  }

  /**
   * Whether the scenario alone can have kept every Hello between two ends from arriving, for a dead interval that
   * ended at `atMs`. `indirect` is set if the timer may have run out in a router that does not report, so that
   * the loss shows only with its next packet.
   */
  silenced(ends: readonly number[], atMs: number, indirect: boolean): boolean {
    const { periods, link } = this;
    const between = (index: number): Period['ends'] => ends.map((end) => periods[index].ends[end]);
    const impairments = ends.map((end) => link.ends[end].impairment);
    const transitMs = Math.max(...impairments.map(({ delayMs, jitterMs }) => delayMs + jitterMs));
    const now = between(periods.length - 1);
    if (!accepted(now)) return true;
    const deadMs = Math.min(...now.map((each) => each.deadMs));
    let untilMs = atMs;
    for (let index = periods.length - 1; ; index--) {
      const hellos = between(index);
      if (index > 0 && isDeepStrictEqual(hellos, between(index - 1))) continue;
      const { fromMs } = periods[index];
      if (accepted(hellos)) {
        const isLatest = untilMs === atMs && isDeepStrictEqual(hellos, now);
        const intervalMs = Math.max(...hellos.map((each) => each.intervalMs));
        const gapMs = helloGapMs(intervalMs, transitMs) * (isLatest && indirect ? 2 : 1);
        if (untilMs - fromMs > gapMs) return !isLatest && atMs - untilMs + gapMs >= deadMs;
      } else if (atMs - fromMs >= deadMs) {
        return true;
      }
      untilMs = fromMs;
    }
  }
}
