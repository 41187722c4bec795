import type { OutgoingPacket } from '../host.js';
import { BFD_FLAG, BFD_TTL, DIAGNOSTIC, encodeBfd } from '../wire/bfd.js';
import type { BfdControl, BfdState } from '../wire/bfd.js';
import type { Scheduler, Timer } from '../work/scheduler.js';
import type { BfdNotice, SessionSettings } from './api.js';

/** §6.8.3: the least interval between the packets of a session that is not Up. */
const SLOW_MS = 1000;

export interface SessionHost {
  readonly scheduler: Scheduler;
  /** It runs apart from OSPF, and says so with the C bit. */
  readonly isIndependent: boolean;
  random(): number;
  send(packet: OutgoingPacket): void;
  notify(notice: BfdNotice): void;
}

interface Intervals {
  txMs: number;
  rxMs: number;
}

/** One session of RFC 5880, in asynchronous mode and in the active role. */
export class Session {
  state: BfdState = 'Down';
  private diagnostic: number = DIAGNOSTIC.none;
  /** The last packet received. Its discriminator is forgotten after a Detection Time (§6.8.1). */
  private remote: BfdControl | null = null;
  /** What packets say, and what timers go by. They differ until a Poll Sequence ends (§6.8.3). */
  private announced: Intervals;
  private active: Intervals;
  private isPolling = false;
  private sentAtMs = 0;
  /** The share of the interval that passes before the next packet. */
  private jitter = 1;
  private readonly transmission: Timer;
  private readonly detection: Timer;

  constructor(
    private readonly host: SessionHost,
    /** New intervals are announced after the next packet that is no Final, which keeps Poll Sequences apart (§6.8.3). */
    public settings: SessionSettings,
    readonly discriminator: number,
    private readonly port: number,
  ) {
    this.active = this.announced = this.wanted();
    this.transmission = host.scheduler.timer(() => this.transmit());
    this.detection = host.scheduler.timer(() => this.expire());
    this.transmit();
  }

  /** §6.8.6, from where the session is known. */
  receive(control: BfdControl): void {
    const { flags } = control;
    this.remote = control;
    if (flags & BFD_FLAG.final && this.isPolling) {
      this.isPolling = false;
      this.active = this.announced;
    }
    const to = this.stateAfter(control.state);
    const moves = to !== this.state;
    if (moves) this.enter(to, to === 'Down' ? DIAGNOSTIC.neighborDown : this.diagnostic);
    const isNew = (moves || !(this.isPolling || flags & BFD_FLAG.final)) && this.announce();
    if (flags & BFD_FLAG.poll) this.send(BFD_FLAG.final);
    if (moves || isNew) this.transmit();
    else this.schedule();
    // §6.8.4.
    this.detection.after(control.multiplier * Math.max(this.active.rxMs, control.desiredMinTxMs));
  }

  /** Tells the neighbour that this is no failure (RFC 5882 §3.2), unless it has just been told of one. */
  shutDown(): void {
    if (this.state !== 'Down') {
      this.state = 'AdminDown';
      this.diagnostic = DIAGNOSTIC.adminDown;
      this.announce();
      this.send(0);
    }
    this.stop();
  }

  stop(): void {
    this.transmission.cancel();
    this.detection.cancel();
  }

  report(failed = false): void {
    const { host, settings, state, remote } = this;
    const isIndependent = host.isIndependent && ((remote?.flags ?? 0) & BFD_FLAG.independent) !== 0;
    host.notify({ interface: settings.interface, neighbor: settings.neighbor, state, failed, isIndependent });
  }

  private stateAfter(received: BfdState): BfdState {
    if (received === 'AdminDown') return 'Down';
    if (this.state === 'Down') return received === 'Down' ? 'Init' : received === 'Init' ? 'Up' : 'Down';
    if (this.state === 'Init') return received === 'Down' ? 'Init' : 'Up';
    return received === 'Down' ? 'Down' : 'Up';
  }

  private enter(to: BfdState, diagnostic: number): void {
    const failed = this.state === 'Up' && this.remote?.state !== 'AdminDown';
    this.state = to;
    this.diagnostic = to === 'Up' ? DIAGNOSTIC.none : diagnostic;
    this.report(failed);
  }

  private expire(): void {
    if (this.remote) this.remote = { ...this.remote, myDiscriminator: 0 };
    if (this.state === 'Down') return;
    this.enter('Down', DIAGNOSTIC.timeExpired);
    this.announce();
    this.transmit();
  }

  private wanted(): Intervals {
    const { intervalMs } = this.settings;
    return { txMs: this.state === 'Up' ? intervalMs : Math.max(intervalMs, SLOW_MS), rxMs: intervalMs };
  }

  /** §6.8.3. Says whether the intervals have changed. */
  private announce(): boolean {
    const { announced, active } = this;
    const { txMs, rxMs } = this.wanted();
    const isUp = this.state === 'Up';
    const isNew = txMs !== announced.txMs || rxMs !== announced.rxMs;
    if (isUp && !isNew) return false;
    this.announced = { txMs, rxMs };
    this.active = isUp
      ? { txMs: Math.min(txMs, active.txMs), rxMs: Math.max(rxMs, active.rxMs) }
      : this.announced;
    this.isPolling = isUp;
    return isNew;
  }

  /** §6.8.7. */
  private transmit(): void {
    const most = this.settings.multiplier === 1 ? 0.9 : 1;
    this.jitter = 0.75 + (most - 0.75) * this.host.random();
    this.sentAtMs = this.host.scheduler.nowMs;
    this.send(this.isPolling ? BFD_FLAG.poll : 0);
    this.schedule();
  }

  private schedule(): void {
    const { remote } = this;
    const isDemand = remote?.state === 'Up' && this.state === 'Up' && (remote.flags & BFD_FLAG.demand) !== 0;
    if (remote?.requiredMinRxMs === 0 || (isDemand && !this.isPolling)) return this.transmission.cancel();
    const intervalMs = Math.max(this.active.txMs, remote?.requiredMinRxMs ?? 0);
    this.transmission.at(this.sentAtMs + this.jitter * intervalMs);
  }

  private send(flags: number): void {
    const { host, settings, announced } = this;
    const control: BfdControl = {
      diagnostic: this.diagnostic,
      state: this.state,
      flags: flags | (host.isIndependent ? BFD_FLAG.independent : 0),
      multiplier: settings.multiplier,
      myDiscriminator: this.discriminator,
      yourDiscriminator: this.remote?.myDiscriminator ?? 0,
      desiredMinTxMs: announced.txMs,
      requiredMinRxMs: announced.rxMs,
    };
    const { source, neighbor: destination, tos } = settings;
    const bytes = encodeBfd(control, source, destination, this.port);
    host.send({ interface: settings.interface, destination, bytes, tos, ttl: BFD_TTL });
  }
}
