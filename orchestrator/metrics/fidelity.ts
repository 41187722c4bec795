import type { Stall } from '../../router-image/telemetry/observation.js';
import type { LabHealth } from '../runtimes/runtime.js';
import type { Fidelity } from '../model/result.js';

/** The host counts as saturated while this share of all its cores is busy. */
const SATURATED = 0.92;
/** The share of the storm's time for which it may be so. */
const SATURATION_ALLOWED = 0.25;
const LATE_TIMER_MS = 100;
const LATE_ACTION_MS = 500;
const LATE_PACKETS_ALLOWED = 0.02;

export interface HealthReading extends LabHealth {
  atMs: number;
}

export interface RouterStall extends Stall {
  router: string;
}

export interface FidelityEvidence {
  /** From time zero to the end. */
  readings: readonly HealthReading[];
  /** When the network had work to do. */
  storm: { fromMs: number; toMs: number };
  /** The worst among routers without a CPU limit, which would make timers late by design. */
  lateTimer: { router: string; lateMs: number } | null;
  /** Timed from time zero. */
  stalls?: readonly RouterStall[];
  /** Packets that the routers' own sockets had no room for. */
  socketDrops?: number;
  /** The observer of FRR and BIRD: its longest delay, and the packets that its taps had no room for. */
  observer?: { lateMs: number; missedPackets: number };
  lateActionMs: number;
  labWarnings: readonly string[];
}

function saturation({ readings, storm }: FidelityEvidence): string | null {
  let [saturatedMs, watchedMs] = [0, 0];
  readings.slice(1).forEach((reading, index) => {
    const before = readings[index];
    const total = reading.hostTotalSeconds - before.hostTotalSeconds;
    if (total <= 0 || reading.atMs < storm.fromMs || before.atMs > storm.toMs) return;
    watchedMs += reading.atMs - before.atMs;
    if (reading.hostBusySeconds - before.hostBusySeconds >= SATURATED * total)
      saturatedMs += reading.atMs - before.atMs;
  });
  if (saturatedMs <= SATURATION_ALLOWED * watchedMs) return null;
  return (
    `The host's CPU was saturated for ${(saturatedMs / 1000).toFixed(1)} s of the storm's ${(watchedMs / 1000).toFixed(1)} s, ` +
    'so routers waited for the host. Lower their cpu limits, stop other work, or use sim.'
  );
}

const seconds = (ms: number): string => `${Number((ms / 1000).toFixed(2))} s`;

function stalling({ stalls = [] }: FidelityEvidence): string | null {
  if (stalls.length === 0) return null;
  const { router, atMs, lengthMs, limitMs, cpu } = stalls.reduce((worst, each) =>
    each.lengthMs / each.limitMs > worst.lengthMs / worst.limitMs ? each : worst,
  );
  const routers = new Set(stalls.map((stall) => stall.router)).size;
  const others = `It is the worst of ${stalls.length} stalls in ${routers} ${routers === 1 ? 'router' : 'routers'}. `;
  // A pause takes a fixed CPU time, so its length falls as the share grows.
  const enough = cpu && Math.min(Math.ceil((100 * cpu * lengthMs) / limitMs) / 100, 1);
  return (
    `Router ${router} stalled for ${seconds(lengthMs)} at ${seconds(atMs)}, Hellos included, ` +
    `which its OSPF work does not explain (the limit is ${seconds(limitMs)}). ${stalls.length > 1 ? others : ''}` +
    (cpu === null || cpu >= 1
      ? 'Stop other work on the host, or use sim.'
      : `A cpu of ${cpu} stretches the pauses of Node's compiler and garbage collector, as does a busy host. ` +
        `Raise cpu to ${enough} or more and slow the routers with processing, or use sim.`)
  );
}

function observing({ observer = { lateMs: 0, missedPackets: 0 } }: FidelityEvidence): (string | false)[] {
  const { lateMs, missedPackets } = observer;
  return [
    missedPackets > 0 &&
      `The observer of FRR and BIRD missed ${missedPackets} packets, so their counts and databases may be wrong. ` +
        'Stop other work on the host, and without root raise net.core.rmem_max.',
    lateMs > LATE_TIMER_MS &&
      `The observer of FRR and BIRD fell ${Math.round(lateMs)} ms behind, so their route changes may be timed that much late.`,
  ];
}

/** Whether the host's own limits may have affected the result. */
export function judgeFidelity(evidence: FidelityEvidence): Fidelity {
  const { readings, lateTimer, lateActionMs, socketDrops = 0 } = evidence;
  const since = (key: keyof LabHealth): number =>
    (readings.at(-1)?.[key] ?? 0) - (readings.at(0)?.[key] ?? 0);
  const warnings = [
    ...evidence.labWarnings,
    saturation(evidence),
    stalling(evidence),
    ...observing(evidence),
    since('hostDrops') > 0 &&
      `The host lost ${since('hostDrops')} packets that the scenario did not ask it to lose. ` +
        'Raise its net.core.netdev_max_backlog, and without root net.core.rmem_max, or use sim.',
    socketDrops > 0 &&
      `The routers' sockets had no room for ${socketDrops} packets. ` +
        'Without root, raise net.core.rmem_max and wmem_max on the host; or use sim.',
    since('relayLatePackets') > LATE_PACKETS_ALLOWED * since('relayedPackets') &&
      `The delay relay was late with ${since('relayLatePackets')} of ${since('relayedPackets')} packets, ` +
        `by up to ${Math.round(readings.at(-1)?.relayWorstLateMs ?? 0)} ms.`,
    lateTimer !== null &&
      lateTimer.lateMs > LATE_TIMER_MS &&
      `A timer of ${lateTimer.router}, which has no cpu limit, fired ${Math.round(lateTimer.lateMs)} ms late.`,
    lateActionMs > LATE_ACTION_MS && `An event's action was applied ${Math.round(lateActionMs)} ms late.`,
  ].filter((warning) => typeof warning === 'string');
  return { trustworthy: warnings.length === 0, warnings };
}
