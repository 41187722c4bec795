import type { Agenda, AgendaItem } from '../../../router-image/agenda.js';
import type { EndState } from '../../scenario/network.js';
import { IP_HEADER, encodeFrame, fragment, isMulticast, reassemble } from './frames.js';
import type { Datagram, Frame } from './frames.js';
import { Line } from './line.js';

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

export interface PortOwner {
  mtuOf(port: Port): number;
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

/** One router's interface to a segment. */
export class Port {
  readonly line: Line;
  /** Frames on their way are lost when this changes. */
  resets = 0;
  /** It also hears what is addressed to others. */
  promiscuous = false;

  constructor(
    name: string,
    readonly end: EndState,
    readonly address: number,
    private readonly owner: PortOwner,
    private readonly segment: Segment,
    private readonly clock: Clock,
  ) {
    this.line = new Line(name, (atMs, frame) =>
      clock.agenda.put(new Arrival(this, frame, this.resets), atMs),
    );
  }

  send(datagram: Datagram): void {
    if (!this.end.carrier) return;
    for (const frame of fragment(datagram, this.owner.mtuOf(this))) {
      this.line.send(this.clock.nowMs, frame, this.end.impairment);
    }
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
      if (IP_HEADER + frame.payload.length > port.owner.mtuOf(port)) continue;
      const bytes = reassemble(frame, port);
      if (bytes) port.owner.arrive(port, frame.datagram, bytes);
    }
  }
}
