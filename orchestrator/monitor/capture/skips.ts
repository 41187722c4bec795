import type { SkippedFrames } from '../analysis/analysis.js';
import { UNREADABLE_CARRIERS } from './protocols.js';

/** Ports and EtherTypes without a name are a kind each, so a busy link could have thousands. */
const MOST_KINDS = 200;

/** Counts the frames that were not analysed, by what they were. */
export class Skips {
  total = 0;
  private readonly counts = new Map<string, number>();

  add(kind: string, frames = 1): void {
    if (frames === 0) return;
    const { counts } = this;
    const isExtra = counts.size >= MOST_KINDS && !counts.has(kind) && /\b\d/.test(kind);
    const key = isExtra ? 'of other kinds' : kind;
    counts.set(key, (counts.get(key) ?? 0) + frames);
    this.total += frames;
  }

  absorb(other: Skips): void {
    for (const [kind, frames] of other.counts) this.counts.set(kind, (this.counts.get(kind) ?? 0) + frames);
    this.total += other.total;
  }

  /** The commonest first. */
  list(): SkippedFrames[] {
    return [...this.counts].map(([kind, frames]) => ({ kind, frames })).sort((a, b) => b.frames - a.frames);
  }

  unreadableCarriers(): string[] {
    return Object.values(UNREADABLE_CARRIERS).filter((kind) => this.counts.has(kind));
  }
}
