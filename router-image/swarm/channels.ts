/** Many byte streams on one connection. Either side may open one, and says what it is for. */

import { Duplex } from 'node:stream';
import { encodeFrame, FrameReader } from '../control/frames.js';

/** A frame with no channel is a heartbeat. */
interface Header {
  channel?: number;
  open?: unknown;
  end?: true;
  close?: string;
}

type Send = (header: Header, ...body: Buffer[]) => void;

/** Writes never wait, as on a control channel: a slow reader must not hold a router up. */
export class Channel extends Duplex {
  /** Settles, with the reason that was given, when the other side closes it or the connection is lost. */
  readonly gone: Promise<string>;
  private settle: (reason: string) => void = () => undefined;
  private reason = '';

  constructor(private readonly send: Send) {
    super();
    this.gone = new Promise((resolve) => (this.settle = resolve));
  }

  close(reason: string): void {
    this.reason = reason;
    this.destroy();
  }

  /** What has arrived can still be read. */
  closedByPeer(reason: string): void {
    this.settle(reason);
    this.push(null);
    if (this.readableEnded) this.close(reason);
    else this.once('end', () => this.close(reason));
  }

  override _read(): void {
    // Data is pushed as it arrives.
  }

  override _write(chunk: Buffer, _: string, done: () => void): void {
    this.send({}, chunk);
    done();
  }

  override _final(done: () => void): void {
    this.send({ end: true });
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.send({ close: this.reason });
    done(error);
  }
}

export class Channels<Incoming, Outgoing> {
  private readonly channels = new Map<number, Channel>();
  private readonly reader = new FrameReader((header, body) => this.onFrame(header as Header, body));
  private nextId: number;
  private lost: string | null = null;

  constructor(
    side: 'caller' | 'callee',
    private readonly write: (frame: Buffer) => void,
    private readonly onOpen: (purpose: Incoming, channel: Channel) => void,
  ) {
    this.nextId = side === 'caller' ? 0 : 1;
  }

  receive(chunk: Buffer): void {
    this.reader.push(chunk);
  }

  open(purpose: Outgoing): Channel {
    const id = (this.nextId += 2);
    const channel = this.add(id);
    if (this.lost === null) this.write(encodeFrame({ channel: id, open: purpose } satisfies Header));
    else this.forget(id, this.lost);
    return channel;
  }

  heartbeat(): void {
    this.write(encodeFrame({} satisfies Header));
  }

  /** The connection has gone. Channels are closed in the order in which they were opened. */
  lose(reason: string): void {
    this.lost ??= reason;
    for (const id of this.channels.keys()) this.forget(id, reason);
  }

  private add(id: number): Channel {
    const channel = new Channel((header, ...body) => {
      if (!this.channels.has(id)) return;
      if (header.close !== undefined) this.channels.delete(id);
      this.write(encodeFrame({ channel: id, ...header } satisfies Header, ...body));
    });
    this.channels.set(id, channel);
    return channel;
  }

  private forget(id: number, reason: string): void {
    const channel = this.channels.get(id);
    this.channels.delete(id);
    channel?.closedByPeer(reason);
  }

  private onFrame({ channel: id, open, end, close }: Header, body: Buffer): void {
    if (id === undefined) return;
    if (open !== undefined) this.onOpen(open as Incoming, this.add(id));
    else if (close !== undefined) this.forget(id, close);
    else this.channels.get(id)?.push(end ? null : body);
  }
}

/** Joins two streams. When one goes, the other passes on what it holds and goes as well. */
export function splice(channel: Channel, other: Duplex): void {
  channel.pipe(other).pipe(channel);
  channel.on('close', () => other.end(() => other.destroy()));
  other.on('error', () => undefined);
  if (other instanceof Channel) {
    let reason = '';
    void other.gone.then((given) => (reason = given));
    other.on('close', () => channel.close(reason));
  } else {
    other.on('close', () => channel.destroy());
  }
}
