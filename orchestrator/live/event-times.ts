import { toSeconds } from '../model/result.js';

export interface EventTime {
  /** From the event's last action to the last change before the network had converged again. */
  seconds: number;
  /** Whether the network was also converging after something else in that time. */
  overlapped: boolean;
}

/** Keeps the convergence time of each injected event apart from those of the events before and after it. */
export class EventTimes {
  private readonly open = new Map<number, { lastActionMs: number; overlapped: boolean }>();
  private readonly closed = new Map<number, EventTime>();

  /** Whether these actions only carry on with the one event that the network is still converging after. */
  continues(events: ReadonlySet<number>): boolean {
    return events.size === 1 && this.open.size === 1 && [...events].every((event) => this.open.has(event));
  }

  /** `busy` is whether the network had yet to converge after its start or after another event. */
  acted(events: ReadonlySet<number>, lastActionMs: number, busy: boolean): void {
    for (const event of events)
      this.open.set(event, { lastActionMs, overlapped: this.open.get(event)?.overlapped ?? false });
    if (busy || this.open.size > 1) for (const each of this.open.values()) each.overlapped = true;
  }

  converged(lastChangeMs: number): void {
    for (const [event, { lastActionMs, overlapped }] of this.open)
      this.closed.set(event, { seconds: toSeconds(Math.max(lastChangeMs - lastActionMs, 0)), overlapped });
    this.open.clear();
  }

  /** Once the network has converged. An event that had no action took no time. */
  of(event: number): EventTime {
    return this.closed.get(event) ?? { seconds: 0, overlapped: false };
  }
}
