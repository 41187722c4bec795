import { Agenda } from '../../../router-image/agenda.js';
import type { Aggregator } from '../analysis/aggregator.js';
import type { FrameCounts } from '../analysis/analysis.js';
import { Vantage } from '../analysis/view.js';
import { FrameReader } from './frame-reader.js';
import { LinkLayers } from './link-layers.js';
import type { CaptureSource } from './source.js';

/** Frames of several interfaces are often written a little out of order; a longer step back is a new clock. */
const DISORDER_MS = 60_000;
const LATEST_MS = 8.6e15;

export interface Reading {
  frames: FrameCounts;
  warnings: string[];
}

/** One capture, as it is merged with the others. */
class Track {
  slot = -1;
  atMs = 0;
  readonly reader: FrameReader;
  readonly layers = new LinkLayers();
  readonly vantages = new Map<string, Vantage>();
  readonly notes = new Set<string>();
  skipped = 0;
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
  /** The vantage points of captures that have ended. */
  private readonly ended = new Set<Vantage>();
  private readonly senders = new Map<Vantage, Set<number>>();

  constructor(private readonly aggregator: Aggregator) {}

  take(track: Track): void {
    const { frame } = track.reader;
    const outcome = track.layers.unwrap(frame);
    if (typeof outcome !== 'string') {
      const { source, destination, payload } = outcome;
      const vantage = this.vantageOf(track, source);
      this.senders.get(vantage)?.add(source);
      if (
        this.aggregator.packet(vantage, { atMs: track.atMs, source, destination, requested: false }, payload)
      )
        return;
      track.notes.add('some of its OSPF packets are too short to read, or not of version 2');
    }
    if (outcome === 'ospfv3') track.notes.add('it holds OSPFv3, which is not analysed');
    if (outcome === 'unknown-link')
      track.notes.add(`link type ${frame.linkType} is not supported, so its frames were skipped`);
    if (outcome !== 'fragment') track.skipped++;
  }

  end({ vantages }: Track): void {
    for (const vantage of vantages.values()) this.ended.add(vantage);
  }

  /** A file that starts after another has ended, with one of the same senders, goes on where that one stopped. */
  private vantageOf({ layers: { channel }, vantages, source }: Track, sender: number): Vantage {
    let vantage = vantages.get(channel);
    if (vantage) return vantage;
    vantage = [...this.ended].find((each) => this.senders.get(each)?.has(sender));
    if (vantage) this.ended.delete(vantage);
    else
      this.senders.set(
        (vantage = new Vantage(channel ? `${source.name} ${channel}` : source.name)),
        new Set(),
      );
    vantages.set(channel, vantage);
    return vantage;
  }
}

/** Feeds the aggregator the OSPF packets of all the captures, in order of time. */
export async function readCaptures(sources: CaptureSource[], aggregator: Aggregator): Promise<Reading> {
  const tracks = sources.map((source) => new Track(source));
  const merge = new Merge(aggregator);
  const agenda = new Agenda<Track>();
  try {
    for (const track of tracks) if (await track.fetch()) agenda.put(track, track.atMs);
    while (agenda.firstKey < Infinity) {
      const track = agenda.take();
      let more: boolean;
      do {
        merge.take(track);
        more = track.next() || (await track.fetch());
      } while (more && track.atMs <= agenda.firstKey);
      if (more) agenda.put(track, track.atMs);
      else merge.end(track);
    }
  } finally {
    for (const { reader } of tracks) await reader.close();
  }
  for (const { layers, notes } of tracks) {
    if (layers.ip.incomplete > 0)
      notes.add(`fragments are missing from ${layers.ip.incomplete} of its datagrams`);
  }
  return {
    frames: {
      total: tracks.reduce((sum, { reader }) => sum + reader.frames, 0),
      skipped: tracks.reduce((sum, { skipped }) => sum + skipped, 0),
    },
    warnings: tracks.flatMap(({ source, notes }) => [...notes].map((note) => `${source.name}: ${note}.`)),
  };
}
