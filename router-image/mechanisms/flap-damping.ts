import type { InterfaceView, TimerView } from '../ospf/hooks.js';
import { defineMechanism } from './define.js';
import type { ValuesOf } from './define.js';

const SETTINGS = {
  halfLifeMs: {
    type: 'duration',
    min: '10ms',
    default: '30s',
    help: 'Each flap adds 1 to a penalty, which halves in this time.',
  },
  suppress: {
    type: 'number',
    min: 0.01,
    max: 1000,
    default: 2.5,
    help: 'At this penalty the interface or adjacency is held down.',
  },
  reuse: { type: 'number', min: 0.01, max: 1000, default: 1, help: 'At this one it is let up.' },
  maxMs: { type: 'duration', min: '10ms', default: '2m', help: 'The longest hold.' },
} as const;

type Damping = ValuesOf<typeof SETTINGS>;

/** These are the router's own doing, or are already counted against the interface. */
const NO_FLAP = ['Shed', 'AdjOK?', 'KillNbr'];
/** In place of a neighbour's ID, for the penalty of the interface itself. */
const CARRIER = -1;

class Penalty {
  private value = 0;
  private atMs = 0;

  /** The timer runs while the hold lasts. */
  constructor(readonly hold: TimerView) {}

  /** Says whether it is held down. */
  flap(damping: Damping, nowMs: number): boolean {
    const { halfLifeMs, suppress, reuse, maxMs } = damping;
    const decayed = this.value * 0.5 ** ((nowMs - this.atMs) / halfLifeMs);
    this.value = Math.min(decayed + 1, Math.max(suppress, reuse * 2 ** (maxMs / halfLifeMs)));
    this.atMs = nowMs;
    if (this.value < suppress && !this.hold.running) return false;
    this.holdBy(damping);
    return true;
  }

  retime(damping: Damping | null): void {
    if (!this.hold.running) return;
    if (damping) this.holdBy(damping);
    else this.hold.within(0);
  }

  forget(): void {
    this.value = 0;
    this.retime(null);
  }

  private holdBy({ halfLifeMs, reuse, maxMs }: Damping): void {
    this.hold.at(this.atMs + Math.min(maxMs, halfLifeMs * Math.log2(this.value / reuse)));
  }
}

/** The draft's Appendix A, with the decaying penalty that BGP uses (RFC 2439). */
export const flapDamping = defineMechanism({
  key: 'flapDamping',
  help: 'Holds down an interface or adjacency that flaps, the longer the worse it does.',
  settings: SETTINGS,
  counters: { held: 'Flaps that began or lengthened a hold.' },
  error: ({ reuse, suppress }) => reuse >= suppress && '"reuse" must be below "suppress".',
  create(router) {
    const penalties = new WeakMap<InterfaceView, Map<number, Penalty>>();
    const penaltiesOn = (iface: InterfaceView): Iterable<Penalty> => penalties.get(iface)?.values() ?? [];
    const isHeld = (iface: InterfaceView, id: number): boolean =>
      penalties.get(iface)?.get(id)?.hold.running ?? false;
    const release = (iface: InterfaceView, id: number): void => {
      const neighbor = iface.neighbors.find((each) => each.id === id);
      if (id === CARRIER) router.reviewInterface(iface);
      else if (neighbor) router.reviewAdjacency(neighbor);
    };
    const flap = (iface: InterfaceView, id: number): void => {
      const damping = router.settingOn(iface);
      if (!damping) return;
      const byId = penalties.get(iface) ?? new Map<number, Penalty>();
      const penalty = byId.get(id) ?? new Penalty(router.timer(() => release(iface, id)));
      penalties.set(iface, byId.set(id, penalty));
      if (penalty.flap(damping, router.nowMs)) router.count('held');
    };
    return {
      carrierLost(iface) {
        if (!iface.isVirtual) flap(iface, CARRIER);
      },
      adjacencyLost({ iface, id }, cause) {
        if (!NO_FLAP.includes(cause)) flap(iface, id);
      },
      allowsInterface: (iface) => !isHeld(iface, CARRIER),
      allowsAdjacency: ({ iface, id }) => !isHeld(iface, id),
      interfaceConfigured(iface) {
        for (const penalty of penaltiesOn(iface)) penalty.retime(router.settingOn(iface));
      },
      rested() {
        for (const iface of router.interfaces) for (const penalty of penaltiesOn(iface)) penalty.forget();
      },
    };
  },
});
