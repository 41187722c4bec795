import { Agenda } from '../../../router-image/agenda.js';
import { packetType } from '../../../router-image/ospf/wire/fields.js';
import { macAddress } from '../../../router-image/ospf/wire/ip.js';
import { HELLO } from '../../../router-image/ospf/wire/packet.js';
import type { Aggregator } from '../analysis/aggregator.js';
import { isOspfv2 } from '../analysis/aggregator.js';
import type { FrameCounts, SkippedFrames } from '../analysis/analysis.js';
import { CopyFilter } from './copies.js';
import { FrameReader } from './frame-reader.js';
import { LinkLayers } from './link-layers.js';
import { LinkSorter } from './link-sorter.js';
import type { Captured, Channel } from './packet.js';
import { Skips } from './skips.js';
import type { CaptureSource } from './source.js';
import { TwinInterfaces } from './twin-interfaces.js';

/** Frames of several interfaces are often written a little out of order; a longer step back is a new clock. */
const DISORDER_MS = 60_000;
const LATEST_MS = 8.6e15;
/** A live capture that is silent for this long has no copy of its last packets still to come. */
const IDLE_MS = 250;

export interface Reading {
  frames: FrameCounts;
  skippedFrames: SkippedFrames[];
  warnings: string[];
}

/** One capture, as it is merged with the others. */
class CaptureCursor {
  slot = -1;
  atMs = 0;
  readonly reader: FrameReader;
  readonly layers = new LinkLayers();
  readonly channels = new Map<string, Channel>();
  readonly notes = new Set<string>();
  readonly skips = new Skips();
  private shiftMs = 0;

  constructor(readonly source: CaptureSource) {
    this.reader = new FrameReader(source, (text) => this.notes.add(text));
  }

  /** Moves on, if the next frame is in memory. */
  next(): boolean {
    if (!this.reader.next()) return false;
    const atMs = this.reader.frame.atMs + this.shiftMs;
    if (atMs < this.atMs - DISORDER_MS) {
      if (this.shiftMs === 0)
        this.notes.add(
          `its clock goes back at frame ${this.reader.frames}. Later times are moved up to follow on`,
        );
      this.shiftMs += this.atMs - atMs;
    }
    this.atMs = Math.min(Math.max(atMs, this.atMs), LATEST_MS);
    return true;
  }

  async fetch(): Promise<boolean> {
    while (await this.reader.fill()) if (this.next()) return true;
    await this.reader.close();
    return false;
  }
}

class Merge {
  readonly links: LinkSorter;
  readonly copies: CopyFilter;
  readonly twins = new TwinInterfaces();
  /** The channels of captures that have ended. */
  private readonly ended = new Set<Channel>();
  private readonly senders = new Map<Channel, Set<number>>();

  constructor(aggregator: Pick<Aggregator, 'packet'>, live: boolean) {
    this.links = new LinkSorter((link, delivery, bytes) => aggregator.packet(link, delivery, bytes), live);
    this.copies = new CopyFilter((packet) => this.links.take(packet));
  }

  take(cursor: CaptureCursor): void {
    const { layers, notes, atMs } = cursor;
    const outcome = layers.unwrap(cursor.reader.frame);
    if (outcome === 'fragment') return;
    if (typeof outcome === 'string') {
      cursor.skips.add(layers.skipped);
      if (outcome === 'ospfv3') notes.add('it holds OSPFv3, which is not analysed');
      if (outcome === 'unknown-link')
        notes.add(`${layers.skipped} is not supported, so its frames were skipped`);
      return;
    }
    const { source, destination, id, payload: bytes } = outcome;
    if (!isOspfv2(bytes)) {
      cursor.skips.add('unreadable OSPF');
      notes.add('some of its OSPF packets are too short to read, or not of version 2');
      return;
    }
    const channel = this.channelOf(cursor, source);
    this.senders.get(channel)?.add(source);
    const { macAt, hasCopies, outgoing } = layers;
    const mac = macAt < 0 ? 0 : macAddress(layers.bytes, macAt);
    const packet: Captured = { atMs, source, destination, requested: false, channel, mac, bytes };
    if (!hasCopies && packetType(bytes) === HELLO) this.twins.hello(packet, id);
    if (hasCopies || !this.copies.isEmpty) this.copies.take(packet, hasCopies ? id : null, outgoing);
    else this.links.take(packet);
  }

  end({ channels }: CaptureCursor): void {
    for (const channel of channels.values()) this.ended.add(channel);
  }

  /** A file that starts after another has ended, with one of the same senders, goes on where that one stopped. */
  private channelOf({ layers, channels, source }: CaptureCursor, sender: number): Channel {
    const { channel: name, port, path, mixed } = layers;
    let channel = channels.get(name);
    if (channel) return channel;
    const earlier = [...this.ended].filter(
      (each) => each.path === path && each.mixed === mixed && this.senders.get(each)?.has(sender),
    );
    channel = earlier.find((each) => each.port === port) ?? earlier.at(0);
    if (channel) this.ended.delete(channel);
    else {
      channel = { name: name ? `${source.name} ${name}` : source.name, file: source.name, port, path, mixed };
      this.senders.set(channel, new Set());
    }
    channels.set(name, channel);
    return channel;
  }
}

/** Feeds the aggregator the OSPF packets of all the captures, in order of time. */
export async function readCaptures(
  sources: CaptureSource[],
  aggregator: Pick<Aggregator, 'packet'>,
  live = false,
): Promise<Reading> {
  const cursors = sources.map((source) => new CaptureCursor(source));
  const merge = new Merge(aggregator, live);
  const agenda = new Agenda<CaptureCursor>();
  const fetch = async (cursor: CaptureCursor): Promise<boolean> => {
    const idle = live ? setTimeout(() => merge.copies.release(Infinity), IDLE_MS) : undefined;
    return cursor.fetch().finally(() => clearTimeout(idle));
  };
  try {
    for (const cursor of cursors) if (await cursor.fetch()) agenda.put(cursor, cursor.atMs);
    while (agenda.firstKey < Infinity) {
      const cursor = agenda.take();
      let more: boolean;
      do {
        merge.take(cursor);
        more = cursor.next() || (await fetch(cursor));
      } while (more && cursor.atMs <= agenda.firstKey);
      if (more) agenda.put(cursor, cursor.atMs);
      else merge.end(cursor);
    }
  } finally {
    for (const { reader } of cursors) await reader.close();
  }
  merge.copies.release(Infinity);
  merge.links.flush();
  const skips = new Skips();
  skips.add('copied on another interface', merge.copies.dropped);
  for (const { layers, notes, skips: own } of cursors) {
    if (layers.ip.incomplete > 0)
      notes.add(`fragments are missing from ${layers.ip.incomplete} of its datagrams`);
    for (const kind of own.unreadableCarriers()) notes.add(`it holds ${kind}, in which OSPF cannot be read`);
    skips.absorb(own);
  }
  return {
    frames: { total: cursors.reduce((sum, { reader }) => sum + reader.frames, 0), skipped: skips.total },
    skippedFrames: skips.list(),
    warnings: [
      ...cursors.flatMap(({ source, notes }) => [...notes].map((note) => `${source.name}: ${note}.`)),
      ...merge.links.warnings(),
      ...merge.twins.warnings(),
    ],
  };
}
