import type { Agenda, AgendaItem } from '../../../router-image/agenda.js';
import type { Shaping } from '../../../router-image/fabric/api.js';
import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { Line } from '../../../router-image/relay/line.js';
import type { EndState } from '../../scenario/network.js';
import type { Random } from '../../scenario/random.js';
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

export interface Happening extends AgendaItem {
  happen(): void;
}

export interface Clock {
  nowMs: number;
  readonly agenda: Agenda<Happening>;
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
  settings: Pick<OspfSettings, 'marking'>;
}

export interface PortOwner {
  interfaceOf(port: Port): PortConfig;
  arrive(port: Port, datagram: Datagram, bytes: Buffer): void;
}

class Arrival implements Happening {
  slot = -1;

  constructor(
    private readonly sender: Port,
    private readonly frame: Frame,
    private readonly resets: number,
  ) {}

  happen(): void {
    if (this.resets === this.sender.resets) this.sender.deliver(this.frame);
  }
}

/** One router's interface to a segment. It impairs what it sends with the same line as the relay does. */
export class Port implements Happening {
  slot = -1;
  readonly line: Line<Frame>;
  readonly address: number;
  /** Frames on their way are lost when this changes. */
  resets = 0;
  /** It also hears what is addressed to others. */
  promiscuous = false;

  constructor(
    readonly end: EndState,
    luck: () => Random,
    private readonly owner: PortOwner,
    private readonly segment: Segment,
    private readonly clock: Clock,
  ) {
    let random: Random | undefined;
    this.address = owner.interfaceOf(this).address;
    this.line = new Line<Frame>(
      {
        random: () => (random ??= luck()).fraction(),
        bytesOf: ({ payload }) => FRAME_HEADERS + payload.length,
        tosOf: ({ datagram }) => datagram.tos,
        withBitFlipped,
        deliver: (atMs, frame) => clock.agenda.put(new Arrival(this, frame, this.resets), atMs + WIRE_MS),
        wakeAt: (atMs) => clock.agenda.put(this, atMs),
      },
      this.shaping(),
    );
  }

  /** Its impairment or its interface's settings may have changed. */
  reshape(): void {
    this.line.shaping = this.shaping();
  }

  send(datagram: Datagram): void {
    if (!this.end.carrier) return;
    for (const frame of fragment(datagram, this.owner.interfaceOf(this).mtu))
      this.line.send(this.clock.nowMs, frame);
  }

  happen(): void {
    this.line.wake(this.clock.nowMs);
  }

  reset(): void {
    this.resets++;
    this.line.reset();
  }

  deliver(frame: Frame): void {
    for (const listen of this.segment.listeners) listen(this.clock.nowMs, encodeFrame(frame, this.address));
    if (frame.brokenBit >= 0) return;
    const { gateway } = frame.datagram;
    const toAll = isMulticast(gateway);
    for (const port of this.segment.ports) {
      if (port === this || !port.end.carrier || !(toAll || port.address === gateway || port.promiscuous))
        continue;
      if (IP_HEADER + frame.payload.length > port.owner.interfaceOf(port).mtu) continue;
      const bytes = reassemble(frame, port);
      if (bytes) port.owner.arrive(port, frame.datagram, bytes);
    }
  }

  private shaping(): Shaping {
    const { marking } = this.owner.interfaceOf(this).settings;
    return { ...this.end.impairment, firstTos: marking?.serveFirst ? marking.tos : null };
  }
}
