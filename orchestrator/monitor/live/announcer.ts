import { formatAddress } from '../../../router-image/ospf/address.js';
import type { ChangeKind } from '../analysis/analysis.js';
import type { Change } from '../analysis/changes.js';
import type { Misconfiguration } from '../analysis/misconfigurations.js';
import type { ChangeSubscriber } from '../analysis/totals.js';
import type { StormSpan } from '../analysis/storms.js';
import { duration, whole } from '../output/wording.js';

/** Something flaps once it has failed this often with no quiet period between. */
const FLAP = { failures: 3, quietMs: 300_000 };
const CHECK_INTERVAL_MS = 1000;
const IS_UP: Partial<Record<ChangeKind, boolean>> = {
  'link-down': false,
  'prefix-withdrawn': false,
  'link-up': true,
  'prefix-announced': true,
};

export interface Announcement {
  time: string;
  kind: ChangeKind | 'flapping' | 'steady' | 'storm-start' | 'storm-end' | 'misconfiguration';
  area: string | null;
  subject: string | null;
  text: string;
  /** The OSPF instance's number, once several have been found. */
  instance?: number;
}

interface History {
  area: number;
  subject: string;
  up: boolean;
  failures: number;
  firstMs: number;
  lastMs: number;
}

/** Tells of changes as they happen, and sums up a flap or a storm in place of its every change. */
export class ChangeAnnouncer implements ChangeSubscriber {
  private readonly histories = new Map<string, History>();
  private storming = false;
  private lookedMs = 0;

  constructor(private readonly print: (announcement: Announcement) => void) {}

  change({ atMs, area, about, router, findings }: Change): void {
    if (this.storming) return;
    for (const { kind, subject, text } of findings) {
      const up = IS_UP[kind];
      // Two routers may each withdraw the same prefix, which is no flap; but both ends report one link.
      const key = `${area} ${kind.startsWith('prefix') ? `${about} ${router}` : ''} ${subject}`;
      const history = this.histories.get(key) ?? {
        area,
        subject,
        up: true,
        failures: 0,
        firstMs: atMs,
        lastMs: atMs,
      };
      const wasFlapping = history.failures >= FLAP.failures;
      if (up !== undefined) {
        if (history.up && !up && history.failures++ === 0) history.firstMs = atMs;
        this.histories.set(key, Object.assign(history, { up, lastMs: atMs }));
      }
      if (kind === 'cost' || history.failures < FLAP.failures) this.say(atMs, kind, area, subject, text);
      else if (!wasFlapping)
        this.say(atMs, 'flapping', area, subject, `${subject} is flapping: ${failuresOf(history)}`);
    }
  }

  storm({ fromMs, toMs, lsas, peakPerSecond }: StormSpan, ended: boolean): void {
    this.storming = !ended;
    const size = `${whole(lsas)} new or changed LSAs in ${duration((toMs - fromMs) / 1000)}`;
    if (ended)
      this.say(
        toMs,
        'storm-end',
        null,
        null,
        `the storm is over: ${size}, at most ${whole(peakPerSecond)} in a second`,
      );
    else
      this.say(
        toMs,
        'storm-start',
        null,
        null,
        `a storm is starting: ${size}. Changes are not listed until it ends`,
      );
  }

  misconfiguration({ atMs, area, kind, text }: Misconfiguration): void {
    this.say(atMs, 'misconfiguration', area, kind, text);
  }

  tick(nowMs: number): void {
    if (nowMs - this.lookedMs < CHECK_INTERVAL_MS) return;
    this.lookedMs = nowMs;
    for (const [key, history] of this.histories) {
      const { area, subject, up, failures, lastMs } = history;
      if (nowMs - lastMs < FLAP.quietMs) continue;
      this.histories.delete(key);
      const text = `${subject} has stopped flapping and is ${up ? 'up' : 'down'}, after ${failuresOf(history)}`;
      if (failures >= FLAP.failures) this.say(lastMs + FLAP.quietMs, 'steady', area, subject, text);
    }
  }

  private say(
    atMs: number,
    kind: Announcement['kind'],
    area: number | null,
    subject: string | null,
    text: string,
  ): void {
    this.print({
      time: new Date(atMs).toISOString(),
      kind,
      area: area === null ? null : formatAddress(area),
      subject,
      text,
    });
  }
}

function failuresOf({ failures, firstMs, lastMs }: History): string {
  return `${whole(failures)} failures in ${duration((lastMs - firstMs) / 1000)}`;
}
