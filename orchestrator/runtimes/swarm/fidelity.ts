import type { Fidelity } from '../../model/result.js';

/** Convergence times are reported to a hundredth of a second. */
const CLOCK_ERROR_ALLOWED_MS = 10;
/** Hosts on one switch stay far below this. */
const TUNNEL_DELAY_ALLOWED_MS = 2;

export const toMicroseconds = (ms: number): number => Math.round(ms * 1000) / 1000;

export function spreadWarnings({ hosts = [], tunnels }: Pick<Fidelity, 'hosts' | 'tunnels'>): string[] {
  const worst = [...hosts].sort((a, b) => b.clockErrorMs - a.clockErrorMs).at(0);
  const slowestMs = tunnels?.worstDelayMs ?? 0;
  return [
    worst !== undefined &&
      worst.clockErrorMs > CLOCK_ERROR_ALLOWED_MS &&
      `Timestamps from host ${worst.name} may be wrong by ${worst.clockErrorMs.toFixed(0)} ms. ` +
        'Run stormlab on or near the manager, and keep the hosts on NTP so that their clocks do not drift.',
    slowestMs > TUNNEL_DELAY_ALLOWED_MS &&
      `Links between hosts have up to ${slowestMs.toFixed(1)} ms of delay that the scenario did not ask for.`,
    Boolean(tunnels?.lostPackets) &&
      `The network between the hosts lost ${tunnels?.lostPackets} packets that the scenario did not ask it to lose.`,
  ].filter((warning) => typeof warning === 'string');
}
