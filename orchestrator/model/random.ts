import { createHash } from 'node:crypto';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

const digestOf = (seed: number, purpose: string): Buffer =>
  createHash('sha256').update(`${seed}:${purpose}`).digest();

export function derivedSeed(seed: number, purpose: string): number {
  return digestOf(seed, purpose).readUInt32BE() >>> 1;
}

/** A stream for one purpose, so that no choice shifts when another is added or changed. */
export class Random {
  private readonly generator: ReturnType<typeof xoroshiro128plusFromState>;

  constructor(seed: number, purpose: string) {
    const digest = digestOf(seed, purpose);
    this.generator = xoroshiro128plusFromState([0, 4, 8, 12].map((offset) => digest.readInt32BE(offset)));
  }

  /** From 0 up to, but never, 1. */
  fraction(): number {
    return uniformFloat64(this.generator);
  }

  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  /** A larger sample from the same stream holds the smaller one. */
  sample<T>(items: readonly T[], count: number): T[] {
    const pool = [...items];
    for (let index = 0; index < count; index++) {
      const other = index + this.below(pool.length - index);
      [pool[index], pool[other]] = [pool[other], pool[index]];
    }
    return pool.slice(0, count);
  }
}
