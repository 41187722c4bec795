import type { HelloGaps } from './evidence.js';

/** Two Hellos this many intervals apart have a gap between them. */
const GAP = 1.5;
const GAPS_KEPT = 16;

/** An interface's memory of its own Hellos, which takes no more than a number while they go out on time. */
export interface HelloSender {
  lastHelloMs: number;
  helloGaps: HelloGaps['gaps'] | null;
}

export function noteHelloSent(sender: HelloSender, atMs: number, intervalMs: number): void {
  if (atMs - sender.lastHelloMs > GAP * intervalMs) {
    const gaps = (sender.helloGaps ??= []);
    if (gaps.push([sender.lastHelloMs, atMs]) > GAPS_KEPT) gaps.shift();
  }
  sender.lastHelloMs = atMs;
}

/** With the gap that may be open now. */
export function helloGapsOf(sender: HelloSender, nowMs: number, intervalMs: number): HelloGaps {
  const gaps = [...(sender.helloGaps ?? [])];
  const knownFromMs = gaps.length === GAPS_KEPT ? gaps[0][0] : null;
  if (nowMs - sender.lastHelloMs > GAP * intervalMs) gaps.push([sender.lastHelloMs, nowMs]);
  return { intervalMs, knownFromMs, gaps };
}
