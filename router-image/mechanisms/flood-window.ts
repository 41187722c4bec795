import type { InterfaceView, Traffic } from '../ospf/hooks.js';
import { MOST } from './common/counts.js';
import { signalledOn } from './congestion-signal.js';
import { defineMechanism } from './define.js';

/** An acknowledgement is prompt if it comes within this share of the retransmit interval. */
const PROMPT_SHARE = 0.25;

function inFlightOn({ neighbors }: InterfaceView): number {
  let most = 0;
  for (const { inFlight } of neighbors) most = Math.max(most, inFlight);
  return most;
}

/** The draft's §4.2.2.2. Congestion narrows the window, whether it is here or at a neighbour. */
export const floodWindow = defineMechanism({
  key: 'floodWindow',
  help: 'Limits the unacknowledged LSAs on an interface.',
  settings: {
    max: {
      type: 'integer',
      min: 1,
      max: MOST,
      default: 200,
      help: 'Halved under low congestion, and quartered under high.',
    },
    min: {
      type: 'integer',
      min: 1,
      max: MOST,
      default: null,
      help: 'If set, the window starts here, and follows how promptly acknowledgements come.',
    },
  },
  counters: { held: 'Times that an update waited.' },
  error: ({ min, max }) => (min ?? 0) > max && '"min" must not be above "max".',
  create(router) {
    let learned = new WeakMap<InterfaceView, number>();
    const sizeOn = (iface: InterfaceView, { min, max }: { min: number | null; max: number }): number =>
      min === null ? max : Math.min(max, Math.max(min, learned.get(iface) ?? 0));
    return {
      gate(iface) {
        const settings = router.settingOn(iface);
        if (!settings) return null;
        const room = (traffic: Traffic): number => {
          if (traffic !== 'flood') return Infinity;
          const level = Math.max(router.congestion, signalledOn(iface));
          return Math.max(1, Math.floor(sizeOn(iface, settings) / 2 ** level)) - inFlightOn(iface);
        };
        return { room, opensAtMs: (traffic) => (room(traffic) > 0 ? -Infinity : Infinity) };
      },
      // A prompt acknowledgement widens a window that is in use, and a late one narrows it.
      acknowledged({ iface }, _, stage, sentAtMs) {
        const settings = router.settingOn(iface);
        if (!settings?.min) return;
        const isPrompt =
          stage === 0 && router.nowMs - sentAtMs < PROMPT_SHARE * iface.settings.retransmitIntervalMs;
        if (!isPrompt) learned.set(iface, sizeOn(iface, settings) - 0.5);
        else if (iface.hasQueuedFloods) learned.set(iface, sizeOn(iface, settings) + 1);
      },
      rested() {
        learned = new WeakMap();
      },
    };
  },
});
