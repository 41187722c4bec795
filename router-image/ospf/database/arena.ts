import { BLANK } from './store.js';
import type { Lsa } from './store.js';

const CHUNK_BYTES = 8192;
const LARGEST_SHARED = 512;

/** Packs small LSAs into shared chunks, since a buffer of its own would be thrice the size of an external. */
export class Arena {
  private chunk = new Uint8Array(0);
  private used = 0;
  private readonly freed = new Map<number, { chunks: Uint8Array[]; offsets: number[] }>();

  allot(lsa: Lsa, length: number): void {
    const freed = this.freed.get(length);
    if (length > LARGEST_SHARED) {
      lsa.data = new Uint8Array(length);
      lsa.at = 0;
    } else if (freed && freed.chunks.length > 0) {
      lsa.data = freed.chunks.pop() as Uint8Array;
      lsa.at = freed.offsets.pop() as number;
    } else {
      if (this.used + length > this.chunk.length) {
        this.chunk = new Uint8Array(CHUNK_BYTES);
        this.used = 0;
      }
      lsa.data = this.chunk;
      lsa.at = this.used;
      this.used += length;
    }
  }

  /** Anything that still holds the LSA then reads zeros, and never another's bytes. */
  free(lsa: Lsa): void {
    const { data, at, length } = lsa;
    lsa.data = BLANK;
    lsa.at = 0;
    if (length > LARGEST_SHARED) return;
    let freed = this.freed.get(length);
    if (!freed) this.freed.set(length, (freed = { chunks: [], offsets: [] }));
    freed.chunks.push(data);
    freed.offsets.push(at);
  }
}
