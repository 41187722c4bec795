import { copyBytes, sameBytes } from '../../../router-image/ospf/wire/bytes.js';
import {
  lsaAgeField,
  lsaChecksum,
  lsaLength,
  lsaOptions,
  lsaSequence,
} from '../../../router-image/ospf/wire/fields.js';
import { decodeBody } from '../../../router-image/ospf/wire/lsa-body.js';
import type { LsaBody } from '../../../router-image/ospf/wire/lsa-body.js';
import {
  DO_NOT_AGE,
  LSA_HEADER_BYTES,
  MAX_AGE,
  MAX_AGE_DIFF,
  ageAt,
} from '../../../router-image/ospf/wire/lsa.js';
import type { LsaGroup } from './lsa-group.js';
import { Rows } from './rows.js';
import type { Page } from './rows.js';

/** Copies of one instance can differ in age by this much, having come by different paths. */
const AGE_SLACK_MS = 3000;

/** A row is two times, five words, and then the LSA's own bytes, as many as an external has. */
const NUMBER = { atMs: 0, bornMs: 1 } as const;
const WORD = { sequence: 4, checksumAndFlags: 5, area: 6, serial: 7, version: 8 } as const;
const LSA_AT = 36;
const LSA_ROOM = 36;
const FLAG = { flushed: 1 << 16, doNotAge: 1 << 17, wasRefresh: 1 << 18, wasLive: 1 << 19 } as const;

export class Entries {
  readonly rows = new Rows(LSA_AT + LSA_ROOM);
  /** By row, the LSAs that are too long for it. As Latin-1, far smaller than buffers. */
  readonly long = new Map<number, string>();

  clear(row: number): void {
    this.rows.clear(row);
    this.long.delete(row);
  }
}

/** The latest instance of an LSA that any vantage point has seen. Its data is in a row of `Entries`. */
export class Entry {
  private readonly page: Page;
  private readonly at: number;

  constructor(
    private readonly entries: Entries,
    readonly group: LsaGroup,
    readonly id: number,
    readonly row: number,
  ) {
    this.page = entries.rows.pageOf(row);
    this.at = entries.rows.offsetOf(row);
  }

  /** When this instance was first seen, and in which area. */
  get atMs(): number {
    return this.page.numbers[(this.at >> 3) + NUMBER.atMs];
  }

  get area(): number {
    return this.word(WORD.area) >>> 0;
  }

  get sequence(): number {
    return this.word(WORD.sequence);
  }

  /** How many instances have been installed. */
  get serial(): number {
    return this.word(WORD.serial);
  }

  /** How many of the installed instances were changes. */
  get version(): number {
    return this.word(WORD.version);
  }

  get flushed(): boolean {
    return this.has(FLAG.flushed);
  }

  get doNotAge(): boolean {
    return this.has(FLAG.doNotAge);
  }

  get wasRefresh(): boolean {
    return this.has(FLAG.wasRefresh);
  }

  get options(): number {
    return this.page.bytes[this.at + LSA_AT + 2];
  }

  /** An opaque body is a view, which the next change overwrites. */
  body(): LsaBody {
    if (this.length <= LSA_ROOM) return decodeBody(this.page.bytes, this.at + LSA_AT);
    return decodeBody(Buffer.from(this.entries.long.get(this.row) as string, 'latin1'), 0);
  }

  isLive(nowMs: number): boolean {
    return !this.flushed && (this.doNotAge || nowMs - this.bornMs < MAX_AGE * 1000);
  }

  /** RFC 2328 §13.1, for an observer that outlives the routers' memory. Positive if the copy is newer. */
  compare(nowMs: number, bytes: Buffer, at: number): number {
    const age = ageAt(bytes, at);
    const flushed = age === MAX_AGE;
    const youngerByMs = nowMs - age * 1000 - this.bornMs;
    // Once an LSA has left the routers' LSDBs its sequence numbers start again, and only its age tells.
    if (!flushed && !this.isLive(nowMs) && youngerByMs > AGE_SLACK_MS) return 1;
    const checksum = this.word(WORD.checksumAndFlags) & 0xffff;
    const order = lsaSequence(bytes, at) - this.sequence || lsaChecksum(bytes, at) - checksum;
    if (order !== 0 || flushed || this.flushed) return order || Number(flushed) - Number(this.flushed);
    return this.doNotAge || Math.abs(youngerByMs) <= MAX_AGE_DIFF * 1000 ? 0 : youngerByMs;
  }

  /** Whether a copy's contents differ from this instance's (§13.2). */
  differsFrom(nowMs: number, bytes: Buffer, at: number): boolean {
    const { length } = this;
    if (ageAt(bytes, at) === MAX_AGE) return !this.flushed;
    if (!this.isLive(nowMs) || lsaLength(bytes, at) !== length || lsaOptions(bytes, at) !== this.options)
      return true;
    const bodyAt = at + LSA_HEADER_BYTES;
    if (length > LSA_ROOM)
      return !this.entries.long.get(this.row)?.endsWith(bytes.toString('latin1', bodyAt, at + length));
    return !sameBytes(
      bytes,
      bodyAt,
      this.page.bytes,
      this.at + LSA_AT + LSA_HEADER_BYTES,
      length - LSA_HEADER_BYTES,
    );
  }

  install(nowMs: number, area: number, bytes: Buffer, at: number, changed: boolean): void {
    const { words, numbers } = this.page;
    const age = ageAt(bytes, at);
    const flushed = age === MAX_AGE;
    // Some routers strip what they flush, so the last real contents are kept.
    if (changed && !(flushed && this.length > 0)) this.keep(bytes, at);
    const first = this.at >> 2;
    if (changed) words[first + WORD.version]++;
    words[first + WORD.serial]++;
    words[first + WORD.sequence] = lsaSequence(bytes, at);
    words[first + WORD.area] = area;
    words[first + WORD.checksumAndFlags] =
      lsaChecksum(bytes, at) |
      (flushed ? FLAG.flushed | (this.word(WORD.checksumAndFlags) & FLAG.wasLive) : FLAG.wasLive) |
      (lsaAgeField(bytes, at) & DO_NOT_AGE ? FLAG.doNotAge : 0) |
      (changed ? 0 : FLAG.wasRefresh);
    numbers[(this.at >> 3) + NUMBER.atMs] = nowMs;
    if (!flushed) numbers[(this.at >> 3) + NUMBER.bornMs] = nowMs - age * 1000;
  }

  /** Makes the next instance count as the first. */
  restartSerial(): void {
    this.page.words[(this.at >> 2) + WORD.serial] = 0;
  }

  /** When the last instance that was not a flush had age 0. */
  private get bornMs(): number {
    return this.has(FLAG.wasLive) ? this.page.numbers[(this.at >> 3) + NUMBER.bornMs] : -Infinity;
  }

  private get length(): number {
    return lsaLength(this.page.bytes, this.at + LSA_AT);
  }

  private word(index: number): number {
    return this.page.words[(this.at >> 2) + index];
  }

  private has(flag: number): boolean {
    return (this.word(WORD.checksumAndFlags) & flag) !== 0;
  }

  private keep(bytes: Buffer, at: number): void {
    const length = lsaLength(bytes, at);
    if (length > LSA_ROOM) this.entries.long.set(this.row, bytes.toString('latin1', at, at + length));
    else if (this.length > LSA_ROOM) this.entries.long.delete(this.row);
    copyBytes(bytes, at, Math.min(length, LSA_ROOM), this.page.bytes, this.at + LSA_AT);
  }
}
