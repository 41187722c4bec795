import type { Shaping } from '../fabric/api.js';

/** The length of the queue of a link that has a rate. Packets that are served first have one of their own. */
export const QUEUE_PACKETS = 1000;

/** What a `Line` needs from the relay or the simulator, each of which has its own type of frame. */
export interface LineOwner<Frame> {
  /** Uniform from 0 up to 1. */
  random(): number;
  /** On the wire, from the Ethernet header on. */
  bytesOf(frame: Frame): number;
  tosOf(frame: Frame): number;
  withBitFlipped(frame: Frame, bit: number): Frame;
  /** The frame reaches the other ends at that time. */
  deliver(atMs: number, frame: Frame): void;
  /** Asks for `wake` to be called at that time. At most one call is pending. */
  wakeAt(atMs: number): void;
}

export function onlyDelays({
  blocked,
  bitsPerSecond,
  jitterMs,
  loss,
  duplicate,
  corrupt,
  reorder,
}: Shaping): boolean {
  return !blocked && bitsPerSecond === null && jitterMs + loss + duplicate + corrupt + reorder === 0;
}

/** What one link end does to the frames that it sends: loss, copies and damage, then the queue, then the delay. */
export class Line<Frame> {
  queueDrops = 0;
  private first: Frame[] = [];
  private ordinary: Frame[] = [];
  /** When the frame that is being sent has left. */
  private freeAtMs = -Infinity;

  constructor(
    private readonly owner: LineOwner<Frame>,
    public shaping: Shaping,
  ) {}

  send(nowMs: number, frame: Frame): void {
    const { owner, shaping } = this;
    if (shaping.blocked) return;
    let copies = 1 + Number(this.happens(shaping.duplicate)) - Number(this.happens(shaping.loss));
    // As under netem, a second copy may be lost like any packet.
    if (copies === 2 && this.happens(shaping.loss)) copies--;
    for (let copy = 0; copy < copies; copy++) {
      const damaged = this.happens(shaping.corrupt);
      this.enqueue(
        nowMs,
        damaged ? owner.withBitFlipped(frame, Math.floor(owner.random() * 8 * owner.bytesOf(frame))) : frame,
      );
    }
  }

  /** Starts each waiting frame whose turn has come, at the time when it came. */
  wake(nowMs: number): void {
    while (this.waiting() > 0 && this.freeAtMs <= nowMs) {
      this.transmit(this.freeAtMs, (this.first.shift() ?? this.ordinary.shift()) as Frame);
    }
    if (this.waiting() > 0) this.owner.wakeAt(this.freeAtMs);
  }

  /** The kernel empties a device's queue when its carrier goes. */
  reset(): void {
    this.first = [];
    this.ordinary = [];
    this.freeAtMs = -Infinity;
  }

  private waiting(): number {
    return this.first.length + this.ordinary.length;
  }

  private enqueue(nowMs: number, frame: Frame): void {
    if (this.freeAtMs <= nowMs) this.wake(nowMs);
    if (this.freeAtMs <= nowMs) return this.transmit(nowMs, frame);
    const { firstTos } = this.shaping;
    const queue = firstTos !== null && this.owner.tosOf(frame) === firstTos ? this.first : this.ordinary;
    if (queue.length >= QUEUE_PACKETS) this.queueDrops++;
    else queue.push(frame);
    if (this.waiting() === 1) this.owner.wakeAt(this.freeAtMs);
  }

  private transmit(startMs: number, frame: Frame): void {
    const { owner } = this;
    const { delayMs, jitterMs, reorder, bitsPerSecond } = this.shaping;
    const sentMs = bitsPerSecond === null ? startMs : startMs + (8000 * owner.bytesOf(frame)) / bitsPerSecond;
    this.freeAtMs = sentMs;
    if (this.happens(reorder)) return owner.deliver(sentMs, frame);
    owner.deliver(
      sentMs + Math.max(0, jitterMs > 0 ? delayMs + jitterMs * (2 * owner.random() - 1) : delayMs),
      frame,
    );
  }

  private happens(probability: number): boolean {
    return probability > 0 && this.owner.random() < probability;
  }
}
