import { authenticate } from '../adjacency/admission.js';
import type { Interface } from '../adjacency/interface.js';
import { HIGH, LOW, MEDIUM, receiveClass } from '../congestion/packet-priority.js';
import type { Core } from '../core.js';
import { Fifo } from './fifo.js';

export interface Arrival {
  iface: Interface;
  source: number;
  destination: number;
  bytes: Buffer;
  atMs: number;
  /** Authenticated before it was queued. */
  trusted: boolean;
}

/** The high queue is meant never to drop, but memory must have a bound. */
const HIGH_QUEUE_FACTOR = 64;

/** The queues in which packets wait for the router. */
export class Input {
  private readonly queues = [new Fifo<Arrival>(), new Fifo<Arrival>(), new Fifo<Arrival>()];
  depth = 0;
  peakDepth = 0;

  constructor(private readonly core: Core) {}

  add(arrival: Arrival): void {
    const { core } = this;
    const { iface, bytes } = arrival;
    core.counters.packetsReceived++;
    // RFC 4222 §2(1): the queues reorder, so the cryptographic sequence number is checked first.
    if (iface.settings.packetPriority !== 'none' && iface.authenticator.digestBytes > 0) {
      if (!authenticate(core, arrival)) return;
      arrival.trusted = true;
    }
    const priority = receiveClass(iface.settings.packetPriority, bytes);
    const queue = this.queues[priority];
    if (queue.size >= core.settings.inputQueue * (priority === HIGH ? HIGH_QUEUE_FACTOR : 1)) {
      core.counters.queueDrops++;
      return;
    }
    if (priority !== LOW && this.queues[LOW].size > 0) core.count('packetPriority:overtook');
    queue.push(arrival);
    this.peakDepth = Math.max(this.peakDepth, ++this.depth);
  }

  get urgent(): Fifo<Arrival> {
    return this.queues[HIGH];
  }

  get ordinary(): Fifo<Arrival> {
    return this.queues[this.queues[MEDIUM].size > 0 ? MEDIUM : LOW];
  }

  take(queue: Fifo<Arrival>): Arrival {
    this.depth--;
    return queue.shift() as Arrival;
  }
}
