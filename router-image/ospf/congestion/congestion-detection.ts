import type { Neighbor } from '../adjacency/neighbor.js';
import type { Core } from '../core.js';
import type { Timer } from '../work/scheduler.js';
import { announceCongestion } from './congestion-signal.js';
import { HIGH, LEVEL_NAMES, LOW, NONE, levelOf } from './levels.js';
import type { Level } from './levels.js';

const HELLOS_REMEMBERED = 20;
const RETRANSMISSION_WINDOW_MS = 1000;

/**
 * `congestionDetection`: the draft's §4.2.1. The level rises at once, and falls only when nothing has called for it
 * for the hold time.
 */
export class CongestionDetector {
  level: Level = NONE;
  private calledForAtMs = 0;
  private windowStartMs = 0;
  private retransmissionsBefore: number;
  private retransmissionsSeen: number;
  /** Until when missed Hellos call for each level. */
  private readonly missingUntilMs = [Infinity, -Infinity, -Infinity];
  private readonly timer: Timer;

  constructor(private readonly core: Core) {
    this.retransmissionsBefore = this.retransmissionsSeen = core.counters.retransmissions;
    // Every job ends with `assess`.
    this.timer = core.scheduler.timer(() => undefined);
  }

  helloArrived(neighbor: Neighbor, atMs: number): void {
    const thresholds = this.core.settings.congestionDetection?.missedHellos;
    if (!thresholds) return;
    const { helloIntervalMs } = neighbor.iface.settings;
    const intervals = Math.min(
      Math.round((atMs - neighbor.lastHelloMs) / helloIntervalMs),
      HELLOS_REMEMBERED,
    );
    neighbor.lastHelloMs = atMs;
    if (intervals < 1) return;
    neighbor.missedHellos =
      ((neighbor.missedHellos << intervals) | (2 ** intervals - 2)) & (2 ** HELLOS_REMEMBERED - 1);
    const level = levelOf(neighbor.missedHellos.toString(2).replaceAll('0', '').length, thresholds);
    if (level !== NONE) this.missingUntilMs[level] = atMs + helloIntervalMs;
  }

  assess(): void {
    const { core } = this;
    const settings = core.settings.congestionDetection;
    if (!settings) return this.become(NONE);
    const { nowMs, counters } = core;
    if (nowMs - this.windowStartMs >= RETRANSMISSION_WINDOW_MS) {
      this.windowStartMs = nowMs;
      this.retransmissionsBefore = this.retransmissionsSeen;
    }
    this.retransmissionsSeen = counters.retransmissions;
    const retransmissions = this.retransmissionsSeen - this.retransmissionsBefore;
    const seen = Math.max(
      levelOf(core.input.depth, settings.queue),
      levelOf(retransmissions, settings.retransmissions),
      nowMs < this.missingUntilMs[HIGH] ? HIGH : nowMs < this.missingUntilMs[LOW] ? LOW : NONE,
    ) as Level;
    if (seen >= this.level || nowMs >= this.calledForAtMs + settings.holdMs) {
      this.calledForAtMs = nowMs;
      this.become(seen);
    }
    if (this.level !== NONE) this.timer.at(this.calledForAtMs + Math.max(settings.holdMs, 1));
  }

  rest(): void {
    this.retransmissionsBefore = this.retransmissionsSeen = this.core.counters.retransmissions;
    this.missingUntilMs.fill(-Infinity, LOW);
    this.become(NONE);
  }

  private become(level: Level): void {
    if (level === this.level) return;
    const { core } = this;
    this.level = level;
    core.count(`congestionDetection:${LEVEL_NAMES[level]}`);
    core.host.event({ atMs: core.nowMs, type: 'congestion', level: LEVEL_NAMES[level] });
    announceCongestion(core);
    core.shedding.levelChanged();
    for (const iface of core.interfaces) iface.window.wakeOutlets();
    core.flooder.transmit();
  }
}
