import { createHash } from 'node:crypto';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import type { Impairment } from '../../scenario/plan.js';
import { FRAME_HEADERS, flipBit } from './frames.js';
import type { Frame } from './frames.js';

/** Even a bare veth pair takes some time, so that a packet never arrives at the instant that it left. */
export const WIRE_MS = 0.02;
export const LINE_QUEUE_PACKETS = 1000;

/** What one link end does to the frames that it sends, in netem's order. */
export class Line {
  queueDrops = 0;
  private generator: ReturnType<typeof xoroshiro128plus> | null = null;
  /** When each of the last frames has left the queue: a ring whose next slot holds the oldest. */
  private departuresMs: Float64Array | null = null;
  private queued = 0;
  private lastArrivalMs = 0;

  /** The stream depends on `name` alone, so that a change elsewhere leaves this end's luck as it was. */
  constructor(
    private readonly name: string,
    private readonly deliver: (atMs: number, frame: Frame) => void,
  ) {}

  send(nowMs: number, frame: Frame, impairment: Impairment): void {
    if (impairment.blocked) return;
    const copies = 1 + Number(this.happens(impairment.duplicate)) - Number(this.happens(impairment.loss));
    for (let copy = 0; copy < copies; copy++) {
      this.enqueue(nowMs, this.happens(impairment.corrupt) ? this.corrupted(frame) : frame, impairment);
    }
  }

  /** The kernel empties a device's queue when its carrier goes. */
  reset(): void {
    this.departuresMs = null;
    this.lastArrivalMs = 0;
  }

  private enqueue(nowMs: number, frame: Frame, impairment: Impairment): void {
    const { delayMs, jitterMs, bitsPerSecond } = impairment;
    const slot = this.queued % LINE_QUEUE_PACKETS;
    if (bitsPerSecond !== null && this.departuresMs !== null && this.departuresMs[slot] > nowMs) {
      this.queueDrops++;
      return;
    }
    if (this.happens(impairment.reorder)) return this.deliver(nowMs + WIRE_MS, frame);
    let arrivalMs =
      nowMs + Math.max(0, jitterMs > 0 ? delayMs + jitterMs * (2 * this.random() - 1) : delayMs);
    if (bitsPerSecond !== null) {
      const bits = 8 * (FRAME_HEADERS + frame.payload.length);
      arrivalMs = Math.max(arrivalMs, this.lastArrivalMs) + (1000 * bits) / bitsPerSecond;
      this.lastArrivalMs = arrivalMs;
      // Frames that are only waiting out the delay take no room in the queue.
      (this.departuresMs ??= new Float64Array(LINE_QUEUE_PACKETS))[slot] = arrivalMs - delayMs;
      this.queued++;
    }
    this.deliver(arrivalMs + WIRE_MS, frame);
  }

  private corrupted(frame: Frame): Frame {
    const bit = Math.floor(this.random() * 8 * (FRAME_HEADERS + frame.payload.length));
    if (bit < 8 * FRAME_HEADERS) return { ...frame, brokenBit: bit };
    return { ...frame, payload: flipBit(Buffer.from(frame.payload), bit - 8 * FRAME_HEADERS) };
  }

  private happens(probability: number): boolean {
    return probability > 0 && this.random() < probability;
  }

  private random(): number {
    if (!this.generator) {
      this.generator = xoroshiro128plus(createHash('sha256').update(this.name).digest().readInt32LE());
      // A small seed leaves the first outputs far from uniform.
      this.generator.jump();
    }
    return uniformFloat64(this.generator);
  }
}
