import { authenticate } from '../adjacency/admission.js';
import type { AdmissionContext, Arrival } from '../adjacency/admission.js';
import { Fifo } from './fifo.js';

/** The high queue is meant never to drop, but memory must have a bound. */
const HIGH_QUEUE_FACTOR = 64;

/** The queues in which packets wait for the router. Unless a mechanism classes them, all are low. */
export class Input {
  private readonly queues = {
    high: new Fifo<Arrival>(),
    medium: new Fifo<Arrival>(),
    low: new Fifo<Arrival>(),
  };
  depth = 0;
  private peakDepth = 0;

  constructor(private readonly context: AdmissionContext) {}

  add(arrival: Arrival): void {
    const { context, queues } = this;
    const { iface, bytes } = arrival;
    context.counters.packetsReceived++;
    let queue = queues.low;
    let overtook = '';
    for (const hook of context.hooks.inputClass) {
      const given = hook(iface, bytes);
      if (given === null) continue;
      // RFC 4222 §2(1): the queues reorder, so the cryptographic sequence number is checked first.
      if (iface.isSigned && !authenticate(context, arrival)) return;
      arrival.trusted = iface.isSigned;
      queue = queues[given];
      overtook = hook.overtook;
      break;
    }
    if (queue.size >= context.settings.inputQueue * (queue === queues.high ? HIGH_QUEUE_FACTOR : 1)) {
      context.counters.queueDrops++;
      return;
    }
    if (queue !== queues.low && queues.low.size > 0) context.count(overtook);
    queue.push(arrival);
    this.peakDepth = Math.max(this.peakDepth, ++this.depth);
  }

  get urgent(): Fifo<Arrival> {
    return this.queues.high;
  }

  get ordinary(): Fifo<Arrival> {
    const { medium, low } = this.queues;
    return medium.size > 0 ? medium : low;
  }

  take(queue: Fifo<Arrival>): Arrival {
    this.depth--;
    return queue.shift() as Arrival;
  }

  /** The greatest depth since the last call. */
  takePeakDepth(): number {
    const peak = this.peakDepth;
    this.peakDepth = this.depth;
    return peak;
  }
}
