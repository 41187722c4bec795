import type { Agenda, AgendaItem } from '../../../router-image/agenda.js';
import type { Shaping } from '../../../router-image/fabric/api.js';
import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { Line, onlyDelays } from '../../../router-image/relay/line.js';
import type { EndState } from '../../model/network.js';
import type { Random } from '../../model/random.js';
import { shapingOf } from '../shaping.js';
import {
  FRAME_HEADERS,
  IP_HEADER,
  encodeFrame,
  fragment,
  isMulticast,
  reassemble,
  withBitFlipped,
} from './frames.js';
import type { Datagram, Frame } from './frames.js';

/** Even a bare veth pair takes some time, so that a packet never arrives at the instant that it left. */
const WIRE_MS = 0.02;

export interface SimEvent extends AgendaItem {
  fire(): void;
}

export interface Clock {
  nowMs: number;
  readonly agenda: Agenda<SimEvent>;
}

/** A link or LAN. */
export interface Segment {
  readonly ports: Port[];
  /** Each is given every frame as it is on the wire. */
  readonly listeners: ((atMs: number, frame: Buffer) => void)[];
}

export interface PortConfig {
  address: number;
  mtu: number;
  settings: Pick<OspfSettings, 'mechanisms'>;
}

export interface PortOwner {
  interfaceOf(port: Port): PortConfig;
  arrive(port: Port, datagram: Datagram, bytes: Buffer): void;
}

class Arrival implements SimEvent {
  slot = -1;

  constructor(
    private readonly sender: Port,
    private readonly frame: Frame,
    private readonly resets: number,
  ) {}

  fire(): void {
    if (this.resets === this.sender.resets) this.sender.deliver(this.frame);
  }
}

/** One router's interface to a segment. It impairs what it sends with the same line as the relay does. */
export class Port implements SimEvent {
  slot = -1;
  /** These four repeat what `end` and the owner say, since most of a simulation's time goes on reaching memory. */
  carrier: boolean;
  readonly index: number;
  readonly address: number;
  private mtu: number;
  /** The other end of a link that nothing else hears. */
  peer: Port | null = null;
  /** The line's delay, until the line first does anything more than delay. From then on -1. */
  private plainDelayMs = 0;
  readonly line: Line<Frame>;
  /** Frames on their way are lost when this changes. */
  resets = 0;
  /** It also hears what is addressed to others. */
  promiscuous = false;

  constructor(
    readonly end: EndState,
    makeRandom: () => Random,
    private readonly owner: PortOwner,
    private readonly segment: Segment,
    private readonly clock: Clock,
  ) {
    let random: Random | undefined;
    this.carrier = end.carrier;
    this.index = end.interface;
    ({ address: this.address, mtu: this.mtu } = owner.interfaceOf(this));
    this.line = new Line<Frame>(
      {
        random: () => (random ??= makeRandom()).fraction(),
        bytesOf: ({ payload }) => FRAME_HEADERS + payload.length,
        tosOf: ({ datagram }) => datagram.tos,
        withBitFlipped,
        deliver: (atMs, frame) => this.arriveAt(atMs, frame),
        wakeAt: (atMs) => clock.agenda.put(this, atMs),
      },
      this.shaping(),
    );
    this.reshape();
  }

  /** Its impairment or its interface's settings may have changed. */
  reshape(): void {
    const shaping = (this.line.shaping = this.shaping());
    this.mtu = this.owner.interfaceOf(this).mtu;
    this.plainDelayMs = this.plainDelayMs >= 0 && onlyDelays(shaping) ? shaping.delayMs : -1;
  }

  send(datagram: Datagram): void {
    if (!this.carrier) return;
    const { nowMs } = this.clock;
    for (const frame of fragment(datagram, this.mtu)) {
      if (this.plainDelayMs >= 0) this.arriveAt(nowMs + this.plainDelayMs, frame);
      else this.line.send(nowMs, frame);
    }
  }

  fire(): void {
    this.line.wake(this.clock.nowMs);
  }

  reset(): void {
    this.resets++;
    this.line.reset();
  }

  deliver(frame: Frame): void {
    if (this.peer) return this.peer.hear(frame);
    for (const listen of this.segment.listeners) listen(this.clock.nowMs, encodeFrame(frame, this.address));
    for (const port of this.segment.ports) if (port !== this) port.hear(frame);
  }

  private hear(frame: Frame): void {
    const { gateway } = frame.datagram;
    if (frame.brokenBit >= 0 || !this.carrier || IP_HEADER + frame.payload.length > this.mtu) return;
    if (!isMulticast(gateway) && gateway !== this.address && !this.promiscuous) return;
    const bytes = reassemble(frame, this);
    if (bytes) this.owner.arrive(this, frame.datagram, bytes);
  }

  private arriveAt(atMs: number, frame: Frame): void {
    this.clock.agenda.put(new Arrival(this, frame, this.resets), atMs + WIRE_MS);
  }

  private shaping(): Shaping {
    return shapingOf(this.end.impairment, this.owner.interfaceOf(this));
  }
}
