/** `outOfBandResync`: the draft's §4.2.4, by RFC 4811 and RFC 4812. */

import type { Interface } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import { EXCHANGE, EX_START, FULL, INIT } from '../adjacency/states.js';
import type { Core } from '../core.js';
import { EXTENDED_OPTION } from '../wire/lls.js';
import { DD_FLAG, DD_OPENING } from '../wire/packet.js';
import type { Timer } from '../work/scheduler.js';

/** Null where the packet needs no LLS block for this. */
export function resyncBits(core: Core, iface: Interface, maySignal: boolean): number | null {
  if (!iface.settings.outOfBandResync) return null;
  return EXTENDED_OPTION.resync | (maySignal && core.restart.signals ? EXTENDED_OPTION.restart : 0);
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
    private readonly core: Core,
    private readonly neighbor: Neighbor,
  ) {
    this.timer = core.scheduler.timer(() => neighbor.moveTo(INIT, 'ResyncTimeout'));
  }

  /** True if the Hello calls for one in reply. */
  helloReceived(extendedOptions: number, listsUs: boolean): boolean {
    const { settings } = this.neighbor.iface;
    this.isCapable = settings.outOfBandResync !== null && (extendedOptions & EXTENDED_OPTION.resync) !== 0;
    const hasRestarted = this.isCapable && (extendedOptions & EXTENDED_OPTION.restart) !== 0;
    this.isRemembered = this.isCapable && !hasRestarted && listsUs && this.core.restart.signals;
    if (!hasRestarted || listsUs || this.neighbor.state !== FULL) return false;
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

  stateChanged(from: number): void {
    const { state } = this.neighbor;
    if (state === EX_START && from < EX_START && this.isRemembered) this.begin();
    else if (state < EX_START || state === FULL || !this.active) this.end();
  }

  /** RFC 4811 §2.4. False if the Database Description is to be ignored. */
  admits(flags: number): boolean {
    const { neighbor } = this;
    const { state } = neighbor;
    if (this.active === ((flags & DD_FLAG.resync) !== 0)) return true;
    if (this.active) {
      this.end();
      neighbor.moveTo(EX_START, 'SeqNumberMismatch');
      return state < EXCHANGE;
    }
    if (state !== FULL || !this.isCapable || (flags & DD_OPENING) !== DD_OPENING) {
      neighbor.restartExchange('SeqNumberMismatch');
      return false;
    }
    this.begin();
    this.keepsAdvertised = true;
    neighbor.moveTo(EX_START, 'OutOfBandResync');
    return true;
  }

  private begin(): void {
    this.active = true;
    this.beganAtMs = this.core.nowMs;
    this.core.count('outOfBandResync:started');
    this.timer.after(this.neighbor.iface.settings.outOfBandResync?.timeoutMs ?? 0);
  }

  private end(): void {
    this.active = this.awaited = this.keepsAdvertised = false;
    this.timer.cancel();
  }
}
