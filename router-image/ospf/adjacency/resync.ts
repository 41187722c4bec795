/** `outOfBandResync`: the draft's §4.2.4, by RFC 4811 and RFC 4812. */

import type { Context } from '../context.js';
import type { NeighborState } from '../host.js';
import { EXTENDED_OPTION } from '../wire/lls.js';
import { DD_FLAG, DD_OPENING } from '../wire/packet.js';
import type { Timer } from '../work/scheduler.js';
import { NEIGHBOR_RANK } from './states.js';
import type { InterfaceData, NeighborData } from './structures.js';

export interface ResyncContext extends Context {
  /** Whether the router's own Hellos carry the restart signal. */
  readonly restart: { readonly signals: boolean };
}

/** Null where the packet needs no LLS block for this. */
export function resyncBits(context: ResyncContext, iface: InterfaceData, maySignal: boolean): number | null {
  if (!iface.settings.outOfBandResync) return null;
  return EXTENDED_OPTION.resync | (maySignal && context.restart.signals ? EXTENDED_OPTION.restart : 0);
}

/** One adjacency's part in a resynchronisation, on either side. */
export class Resync {
  /** RFC 4811's OOBResync flag. */
  active = false;
  /** RFC 4812's RestartState: the neighbour has said that it restarted. */
  awaited = false;
  /** The neighbour was Full when this began, and stays in our LSAs. */
  keepsAdvertised = false;
  private isCapable = false;
  /** We have restarted, and the neighbour still knows us. */
  private isRemembered = false;
  private beganAtMs = 0;
  private readonly timer: Timer;

  constructor(
    private readonly context: ResyncContext,
    private readonly neighbor: NeighborData,
  ) {
    this.timer = context.scheduler.timer(() => neighbor.handle('ResyncTimeout'));
  }

  /** True if the Hello calls for one in reply. */
  helloReceived(extendedOptions: number, listsUs: boolean): boolean {
    const { settings } = this.neighbor.iface;
    this.isCapable = settings.outOfBandResync !== null && (extendedOptions & EXTENDED_OPTION.resync) !== 0;
    const hasRestarted = this.isCapable && (extendedOptions & EXTENDED_OPTION.restart) !== 0;
    this.isRemembered = this.isCapable && !hasRestarted && listsUs && this.context.restart.signals;
    if (!hasRestarted || listsUs || this.neighbor.state !== 'Full') return false;
    this.awaited = true;
    this.timer.within(settings.deadIntervalMs);
    return true;
  }

  /** The interface's settings may have changed. */
  retime(): void {
    const { outOfBandResync, deadIntervalMs } = this.neighbor.iface.settings;
    if (this.active && outOfBandResync) this.timer.at(this.beganAtMs + outOfBandResync.timeoutMs);
    else if (this.awaited) this.timer.within(deadIntervalMs);
  }

  stateChanged(from: NeighborState): void {
    const { state } = this.neighbor;
    if (state === 'ExStart' && NEIGHBOR_RANK[from] < NEIGHBOR_RANK.ExStart && this.isRemembered) this.begin();
    else if (!this.neighbor.atLeast('ExStart') || state === 'Full' || !this.active) this.end();
  }

  /** RFC 4811 §2.4. False if the Database Description is to be ignored. */
  admits(flags: number): boolean {
    const { neighbor } = this;
    const { state } = neighbor;
    if (this.active === ((flags & DD_FLAG.resync) !== 0)) return true;
    if (this.active) {
      this.end();
      neighbor.handle('ResyncAbandoned', 'SeqNumberMismatch');
      return state === 'ExStart';
    }
    if (state !== 'Full' || !this.isCapable || (flags & DD_OPENING) !== DD_OPENING) {
      neighbor.handle('SeqNumberMismatch');
      return false;
    }
    this.begin();
    this.keepsAdvertised = true;
    neighbor.handle('OutOfBandResync');
    return true;
  }

  private begin(): void {
    this.active = true;
    this.beganAtMs = this.context.nowMs;
    this.context.count('outOfBandResync:started');
    this.timer.after(this.neighbor.iface.settings.outOfBandResync?.timeoutMs ?? 0);
  }

  private end(): void {
    this.active = this.awaited = this.keepsAdvertised = false;
    this.timer.cancel();
  }
}
