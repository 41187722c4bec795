import type { Hooks, InterfaceView, RouterView } from '../../ospf/hooks.js';

/** The IP and Ethernet headers. */
const OVERHEAD_BYTES = 34;
/** This much may wait below the router, so that a late timer leaves the line no gap. */
const BACKLOG_MS = 2;

/** Lets updates out no faster than each interface's rate, if it has one. Other packets are never held, but use it up. */
export function linePacing(
  router: Pick<RouterView, 'nowMs'>,
  bitsPerSecondOn: (iface: InterfaceView) => number | null,
): Hooks {
  const lines = new WeakMap<InterfaceView, { bitsPerSecond: number; freeAtMs: number }>();
  return {
    interfaceConfigured(iface) {
      const bitsPerSecond = bitsPerSecondOn(iface);
      if (bitsPerSecond) lines.set(iface, { bitsPerSecond, freeAtMs: -Infinity });
      else lines.delete(iface);
    },
    packetSent(iface, bytes) {
      const line = lines.get(iface);
      if (!line) return;
      line.freeAtMs =
        Math.max(line.freeAtMs, router.nowMs) + ((bytes + OVERHEAD_BYTES) * 8000) / line.bitsPerSecond;
    },
    gate(iface) {
      const line = lines.get(iface);
      return line ? { opensAtMs: () => line.freeAtMs - BACKLOG_MS } : null;
    },
  };
}
