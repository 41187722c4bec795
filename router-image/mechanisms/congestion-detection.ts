import type { CongestionLevel, InterfaceView, NeighborView } from '../ospf/hooks.js';
import { MOST } from './common/counts.js';
import { HIGH, LOW, NONE, levelOf, perLevel } from './common/levels.js';
import { defineMechanism } from './define.js';

const HELLOS_REMEMBERED = 20;
const RETRANSMISSION_WINDOW_MS = 1000;
const COUNT = { type: 'integer', min: 1, max: MOST } as const;

interface HelloRecord {
  lastMs: number;
  /** One bit for each of the last Hellos, set if it was missed. */
  missed: number;
}

/** Gives how many of the neighbour's last Hellos were missed; null if this one came too soon to tell. */
function noteHello(record: HelloRecord, atMs: number, intervalMs: number): number | null {
  const intervals = Math.min(Math.round((atMs - record.lastMs) / intervalMs), HELLOS_REMEMBERED);
  record.lastMs = atMs;
  if (intervals < 1) return null;
  record.missed = ((record.missed << intervals) | (2 ** intervals - 2)) & (2 ** HELLOS_REMEMBERED - 1);
  return record.missed.toString(2).replaceAll('0', '').length;
}

/** The draft's §4.2.1. The level rises at once, and falls only when nothing has called for it for the hold time. */
export const congestionDetection = defineMechanism({
  key: 'congestionDetection',
  help: 'Judges congestion as none, low or high. The switches that act on the level turn it on.',
  settings: {
    queue: perLevel(COUNT, 100, 500, 'Packets waiting.'),
    missedHellos: perLevel(
      { ...COUNT, max: HELLOS_REMEMBERED },
      5,
      15,
      "Missed out of a neighbour's last 20.",
    ),
    retransmissions: perLevel(COUNT, 200, 2000, 'LSAs sent again within a second.'),
    holdMs: {
      type: 'duration',
      default: '5s',
      help: 'A level falls only after nothing has called for it this long.',
    },
  },
  counters: { none: 'Changes to no congestion.', low: 'Changes to low.', high: 'Changes to high.' },
  create(router) {
    const records = new WeakMap<NeighborView, HelloRecord>();
    /** Until when missed Hellos call for each level. */
    const missingUntilMs = [Infinity, -Infinity, -Infinity];
    let calledForAtMs = 0;
    let windowStartMs = 0;
    let retransmissionsBefore = router.retransmissions;
    let retransmissionsSeen = router.retransmissions;
    // The level is assessed at the end of every job, so an empty job is enough to end the hold.
    const hold = router.timer(() => undefined);
    const recordsOn = ({ neighbors }: InterfaceView): HelloRecord[] =>
      neighbors.flatMap((neighbor) => records.get(neighbor) ?? []);
    const declare = (level: CongestionLevel): void => {
      if (level === router.congestion) return;
      router.count((['none', 'low', 'high'] as const)[level]);
      router.declareCongestion(level);
    };
    return {
      helloReceived(neighbor, atMs) {
        if (!router.setting) return;
        const { helloIntervalMs } = neighbor.iface.settings;
        const record = records.get(neighbor) ?? { lastMs: Infinity, missed: 0 };
        records.set(neighbor, record);
        const level = levelOf(noteHello(record, atMs, helloIntervalMs) ?? 0, router.setting.missedHellos);
        if (level !== NONE) missingUntilMs[level] = atMs + helloIntervalMs;
      },
      interfaceConfigured(iface, before) {
        // The gap that spans a change of interval says nothing of missed Hellos.
        if (iface.settings.helloIntervalMs !== before?.helloIntervalMs)
          for (const record of recordsOn(iface)) record.lastMs = Infinity;
      },
      jobDone() {
        const { setting, nowMs } = router;
        if (!setting) return declare(NONE);
        if (nowMs - windowStartMs >= RETRANSMISSION_WINDOW_MS) {
          windowStartMs = nowMs;
          retransmissionsBefore = retransmissionsSeen;
        }
        retransmissionsSeen = router.retransmissions;
        const seen = Math.max(
          levelOf(router.queueDepth, setting.queue),
          levelOf(retransmissionsSeen - retransmissionsBefore, setting.retransmissions),
          nowMs < missingUntilMs[HIGH] ? HIGH : nowMs < missingUntilMs[LOW] ? LOW : NONE,
        ) as CongestionLevel;
        if (seen >= router.congestion || nowMs >= calledForAtMs + setting.holdMs) {
          calledForAtMs = nowMs;
          declare(seen);
        }
        if (router.congestion !== NONE) hold.at(calledForAtMs + Math.max(setting.holdMs, 1));
      },
      rested() {
        for (const record of router.interfaces.flatMap(recordsOn)) record.missed = 0;
        retransmissionsBefore = retransmissionsSeen = router.retransmissions;
        missingUntilMs.fill(-Infinity, LOW);
        declare(NONE);
      },
    };
  },
});
