import { authenticate } from '../adjacency/admission.js';
import type { AdmissionContext, Arrival } from '../adjacency/admission.js';
import { noteMissed } from '../evidence/gather.js';
import { HELLO } from '../wire/packet.js';
import { Fifo } from './fifo.js';

/** The high queue is meant never to drop, but memory must have a bound. */
const HIGH_QUEUE_FACTOR = 64;
/** A BFD packet is classed as a Hello would be, so mechanisms are shown this empty one in its place. */
const EMPTY_HELLO = Uint8Array.of(2, HELLO, ...new Uint8Array(42));

/** The queues in which packets wait for the router. Unless a mechanism classes them, all are low. */
export class Input {
  private readonly low = new Fifo<Arrival>();
  private readonly queues = { high: new Fifo<Arrival>(), medium: new Fifo<Arrival>(), low: this.low };
  depth = 0;
  private peakDepth = 0;
  /** By interface: its packets that wait. */
  private readonly depths: number[] = [];

  constructor(private readonly context: AdmissionContext) {}

  add(arrival: Arrival): void {
    const { context, queues, low } = this;
    const { iface, bytes, isBfd } = arrival;
    if (!isBfd) context.counters.packetsReceived++;
    let queue = low;
    let room = context.settings.inputQueue;
    let overtook = '';
    for (const hook of context.hooks.inputClass) {
      const given = hook(iface, isBfd ? EMPTY_HELLO : bytes);
      if (given === null) continue;
      // RFC 4222 §2(1): the queues reorder, so the cryptographic sequence number is checked first.
      if (iface.isSigned && !isBfd && !authenticate(context, arrival)) return;
      arrival.trusted = iface.isSigned;
      queue = queues[given];
      if (given === 'high') room *= HIGH_QUEUE_FACTOR;
      overtook = hook.overtook;
      break;
    }
    const own = this.depths[iface.index] ?? 0;
    if (queue.size >= room || (queue === low && own >= (iface.settings.interfaceQueue ?? Infinity))) {
      context.counters.queueDrops++;
      return noteMissed(context.interfaces.all, arrival, 'dropped');
    }
    if (queue !== low && low.size > 0) context.count(overtook);
    queue.push(arrival);
    this.depths[iface.index] = own + 1;
    this.peakDepth = Math.max(this.peakDepth, ++this.depth);
  }

  /** These two are Infinity where no such packet waits. */
  get urgentSinceMs(): number {
    return this.depth > this.low.size ? (this.queues.high.peek()?.atMs ?? Infinity) : Infinity;
  }

  get ordinarySinceMs(): number {
    return this.ordinary.peek()?.atMs ?? Infinity;
  }

  takeUrgent(): Arrival {
    return this.take(this.queues.high);
  }

  takeOrdinary(): Arrival {
    return this.take(this.ordinary);
  }

  /** In the order in which they will be taken, if no more arrive. */
  waiting(): Arrival[] {
    const { high, medium, low } = this.queues;
    return high.toArray().concat(medium.toArray(), low.toArray());
  }

  /** The greatest depth since the last call. */
  takePeakDepth(): number {
    const peak = this.peakDepth;
    this.peakDepth = this.depth;
    return peak;
  }

  private get ordinary(): Fifo<Arrival> {
    return this.depth > this.low.size && this.queues.medium.size > 0 ? this.queues.medium : this.low;
  }

  private take(queue: Fifo<Arrival>): Arrival {
    this.depth--;
    const arrival = queue.shift() as Arrival;
    this.depths[arrival.iface.index]--;
    return arrival;
  }
}
