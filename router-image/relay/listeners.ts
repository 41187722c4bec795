import type { WiredMonitor } from '../fabric/api.js';
import { FrameListener } from '../listener/frame-listener.js';
import { toRecord } from '../listener/record.js';
import type { HeardRecord } from '../listener/record.js';

/** A lab's listeners. They sit in the relay, which hears every port and can send to any. */
export class Listeners {
  /** Not yet sent on. Times are the machine's. */
  records: HeardRecord[] = [];
  private readonly byLink = new Map<number, FrameListener[]>();

  constructor(monitors: WiredMonitor[], send: (link: number, frame: Buffer) => void) {
    monitors.forEach(({ link, listener }, index) => {
      const added = new FrameListener(listener, {
        send: (frame) => send(link, frame),
        pass: (heard) => this.records.push(toRecord(index, heard)),
      });
      this.byLink.set(link, [...(this.byLink.get(link) ?? []), added]);
    });
  }

  hear(link: number, atMs: number, frame: Buffer): void {
    for (const each of this.byLink.get(link) ?? []) each.receive(atMs, frame);
  }

  report(nowMs: number): void {
    for (const { listener } of [...this.byLink.values()].flat()) listener.report(nowMs);
  }
}
