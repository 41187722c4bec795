import type { OspfSettings } from '../settings.js';

/** `retransmitBackoff`: RFC 4222 §2(3). R(1) is the retransmit interval, and R(i+1) = min(K·R(i), Rmax). */
export function retransmitWaitMs(
  { retransmitIntervalMs, retransmitBackoff }: OspfSettings,
  stage: number,
): number {
  if (stage === 0 || !retransmitBackoff) return retransmitIntervalMs;
  const { factor, maxMs } = retransmitBackoff;
  return Math.max(retransmitIntervalMs, Math.min(retransmitIntervalMs * factor ** stage, maxMs));
}

export function isAtCeiling(settings: OspfSettings, stage: number): boolean {
  return retransmitWaitMs(settings, stage + 1) <= retransmitWaitMs(settings, stage);
}
