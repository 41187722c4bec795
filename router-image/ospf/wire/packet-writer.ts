import type { Authenticator } from './authentication.js';
import { copyBytes, put16, put32 } from './bytes.js';
import { writeLls } from './lls.js';
import { DESCRIPTION, HELLO, LIST_AT, PACKET_HEADER_BYTES, UPDATE } from './packet.js';
import type { Description, Hello } from './packet.js';

/** What an IP datagram can carry, less the update's own header and the longest digest. */
export const MAX_LSA_BYTES = 0xffff - 20 - LIST_AT[UPDATE] - 64;

const SLAB_BYTES = 0x10000;

export interface Envelope {
  routerId: number;
  area: number;
  authenticator: Authenticator;
  cryptographicSequence: number;
  /** For an LLS block; null for none. The packet's own L bit is the caller's to set. */
  extendedOptions: number | null;
}

/** Builds one packet at a time, in a buffer that it uses again. */
export class PacketWriter {
  private bytes = Buffer.allocUnsafe(2048);
  /** Finished packets are cut from this. Node's own pool is too small to be cheap in a storm. */
  private slab = Buffer.alloc(0);
  private used = 0;
  length = 0;
  /** LSAs or headers added. */
  count = 0;

  get type(): number {
    return this.bytes[1];
  }

  begin(type: number): this {
    this.bytes[0] = 2;
    this.bytes[1] = type;
    this.length = LIST_AT[type];
    this.count = 0;
    return this;
  }

  hello(hello: Hello): this {
    const { bytes } = this.begin(HELLO);
    put32(bytes, 24, hello.mask);
    put32(bytes, 28, (hello.helloSeconds << 16) | (hello.options << 8) | hello.priority);
    put32(bytes, 32, hello.deadSeconds);
    put32(bytes, 36, hello.designated);
    put32(bytes, 40, hello.backup);
    for (const id of hello.neighbors) this.word(id);
    return this;
  }

  description({ mtu, options, flags, sequence }: Description): this {
    const { bytes } = this.begin(DESCRIPTION);
    put32(bytes, 24, (mtu << 16) | (options << 8) | flags);
    put32(bytes, 28, sequence);
    return this;
  }

  word(value: number): void {
    this.reserve(4);
    put32(this.bytes, this.length, value);
    this.length += 4;
  }

  append(from: Uint8Array, at: number, length: number): void {
    this.reserve(length);
    copyBytes(from, at, length, this.bytes, this.length);
    this.length += length;
  }

  /** An item of a Link State Request, for the LSA header at that place. */
  request(from: Uint8Array, at: number): void {
    this.word(from[at + 3]);
    this.append(from, at + 4, 8);
  }

  /** An LSA or its header, with this in its age field. */
  lsa(from: Uint8Array, at: number, length: number, age: number): void {
    this.append(from, at, length);
    put16(this.bytes, this.length - length, age);
    this.count++;
  }

  finish({ routerId, area, authenticator, cryptographicSequence, extendedOptions }: Envelope): Buffer {
    this.reserve(2 * authenticator.digestBytes + 20);
    const { bytes } = this;
    put16(bytes, 2, this.length);
    put32(bytes, 4, routerId);
    put32(bytes, 8, area);
    if (this.type === UPDATE) put32(bytes, PACKET_HEADER_BYTES, this.count);
    let end = authenticator.seal(bytes, this.length, cryptographicSequence);
    if (extendedOptions !== null)
      end = writeLls(bytes, end, extendedOptions, authenticator, cryptographicSequence);
    if (this.used + end > this.slab.length) {
      this.slab = Buffer.allocUnsafeSlow(Math.max(end, SLAB_BYTES));
      this.used = 0;
    }
    const packet = this.slab.subarray(this.used, (this.used += end));
    copyBytes(bytes, 0, end, packet, 0);
    return packet;
  }

  private reserve(more: number): void {
    if (this.length + more > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], 2 * (this.length + more));
  }
}
