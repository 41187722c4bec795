import { createLogUpdate } from 'log-update';
import type { LogEntry, TimelineRow } from '../model/result.js';
import type { RunLength } from '../model/run-length.js';
import { printable } from './terminal.js';
import { Pace, timeLeft } from './time-left.js';
import { formatSeconds } from './verdict.js';

const LIVE_MS = 100;
const PLAIN_MS = 5000;
const MOST_EVENTS_SHOWN = 20;

/** A line that updates itself on a terminal, and a plain line now and then elsewhere. */
export class Progress {
  /** With this, a run's line says how long it may yet take. */
  length: RunLength | null = null;
  private pace = new Pace();
  private readonly live: ReturnType<typeof createLogUpdate> | null;
  private shownMs = -Infinity;
  private lastStep = '';
  private eventsShown = 0;

  constructor(private readonly stream: NodeJS.WriteStream = process.stderr) {
    // The cursor stays, because hiding it installs signal handlers that would end the process unasked.
    this.live =
      stream.isTTY && process.env.TERM !== 'dumb' ? createLogUpdate(stream, { showCursor: true }) : null;
  }

  /** A line that stays. */
  say(text: string): void {
    this.live?.clear();
    this.stream.write(`${printable(text)}\n`);
  }

  readonly step = (step: string, done?: number, total?: number): void => {
    this.show(step, () => {
      if (done === undefined || !total) return step;
      const counts = [done, total].map((count) => count.toLocaleString('en-US'));
      return `${step}: ${counts.join(' of ')}${this.timeLeft(done, total, total)}`;
    });
  };

  readonly row = (row: TimelineRow): void => {
    this.show('Running', () => {
      const parts = [
        row.adjacenciesUp !== null && `adjacencies ${row.adjacenciesUp}/${row.adjacenciesExpected}`,
        row.dispersion !== null && `LSAs still flooding ${row.dispersion}`,
        row.queueDepth !== null && `deepest queue ${row.queueDepth}`,
        row.retransmissions !== null && `retransmitted ${row.retransmissions}`,
        `pairs cut off ${row.pairsCutOff + row.pairsLooping}`,
      ];
      const left = this.length
        ? this.timeLeft(row.seconds, this.length.leastSeconds, this.length.mostSeconds)
        : '';
      return `${formatSeconds(row.seconds)}: ${parts.filter(Boolean).join(', ')}${left}`;
    });
  };

  readonly entry = ({ type, seconds, description }: LogEntry): void => {
    if (type === 'event' && this.eventsShown++ < MOST_EVENTS_SHOWN)
      this.say(`${formatSeconds(seconds)}: ${description}`);
  };

  done(): void {
    this.live?.clear();
  }

  private timeLeft(done: number, least: number, most: number): string {
    return timeLeft(this.pace.secondsEach(performance.now(), done), least - done, most - done);
  }

  private show(step: string, text: () => string): void {
    const nowMs = performance.now();
    if (step === this.lastStep && nowMs - this.shownMs < (this.live ? LIVE_MS : PLAIN_MS)) return;
    if (step !== this.lastStep) this.pace = new Pace();
    [this.lastStep, this.shownMs] = [step, nowMs];
    if (this.live) this.live(printable(text()));
    else this.say(text());
  }
}
