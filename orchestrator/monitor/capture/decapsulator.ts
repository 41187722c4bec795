import { Ipv4Reader } from '../../../router-image/listener/ipv4.js';
import type { IpDatagram } from '../../../router-image/listener/ipv4.js';
import type { Frame } from './format.js';

const MOST_LAYERS = 24;

/** `fragment` is a part of a datagram whose rest is still to come. `Descent.skipped` says what the others were. */
export type Outcome = IpDatagram | 'fragment' | 'ospfv3' | 'other' | 'unknown-link';

/** One frame as its headers are taken off, and what they have said of where it was seen. */
export class Decapsulator {
  readonly ip = new Ipv4Reader();
  /** The fragmented UDP datagrams whose first fragments named a carrier's port. */
  readonly carriedFragments = new Set<string>();
  bytes: Uint8Array = new Uint8Array();
  end = 0;
  atMs = 0;
  /** The interface of the capturing machine. */
  port = '';
  /** The VLANs, circuits and tunnels within that. */
  path = '';
  /** The capture spans a machine's interfaces or a tunnel's peers, so that one packet can be in it several times. */
  hasCopies = false;
  /** The capture spans a machine's interfaces, and does not say which this was. */
  mixed = false;
  outgoing = false;
  /** Where the innermost source MAC address is in `bytes`, or -1. */
  macAt = -1;
  /** The port is a logical interface, whose frames have their VLAN tags in one direction only. */
  ignoresTags = false;
  skipped = '';
  private layers = 0;

  /** Tells apart the links that one capture holds. */
  get channel(): string {
    return this.port && this.path ? `${this.port} ${this.path}` : this.port || this.path;
  }

  begin(frame: Frame): void {
    this.bytes = frame.bytes;
    this.end = frame.end;
    this.atMs = frame.atMs;
    this.port = frame.interface;
    this.path = '';
    this.hasCopies = this.mixed = this.outgoing = this.ignoresTags = false;
    this.macAt = -1;
    this.layers = 0;
  }

  /** Whether another header can start here. Headers may read past the end, as only `isIpv4` lets a packet through. */
  enter(at: number): boolean {
    return at < this.end && ++this.layers <= MOST_LAYERS;
  }

  on(port: string): void {
    this.port = this.port ? `${this.port} ${port}` : port;
  }

  within(name: string): void {
    this.path = this.path ? `${this.path} ${name}` : name;
  }

  skip(what: string, outcome: Outcome = 'other'): Outcome {
    this.skipped = what;
    return outcome;
  }
}
