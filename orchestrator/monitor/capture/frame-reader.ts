import { InputError } from '../../errors.js';
import { DamagedCapture } from './format.js';
import type { Format, Frame } from './format.js';
import { Pcap, isPcap } from './pcap.js';
import { Pcapng, isPcapng } from './pcapng.js';
import { unpacked } from './source.js';
import type { CaptureSource } from './source.js';

const unpackWith = (name: string, command: string): string =>
  `this is compressed with ${name}. Run: ${command} FILE | stormlab analyze -`;
const UTF_16 = "this is UTF-16 text. PowerShell's > does that to binary data: write the capture with -w.";

/** Files that are taken for captures, by their first bytes in hexadecimal, each with its message. */
const LOOKALIKES: [string, string][] = [
  ['28b52ffd', unpackWith('zstd', 'zstd -dc')],
  ['fd377a58', unpackWith('xz', 'xz -dc')],
  ['04224d18', unpackWith('lz4', 'lz4 -dc')],
  ['425a68', unpackWith('bzip2', 'bzip2 -dc')],
  ['504b0304', unpackWith('zip', 'unzip -p')],
  ['fffe', UTF_16],
  ['feff', UTF_16],
];

export function formatOf(head: Buffer): Format | null {
  if (head.length < 4) return null;
  if (isPcap(head, 0)) return new Pcap();
  return isPcapng(head, 0) ? new Pcapng() : null;
}

function whyNoCapture(head: Buffer): string {
  if (head.length === 0) return 'it is empty.';
  const start = head.toString('hex', 0, 4);
  return (
    LOOKALIKES.find(([magic]) => start.startsWith(magic))?.[1] ??
    `this is not a pcap or pcapng capture (it starts with the bytes ${start}). Write one with tcpdump -w, ` +
      'or convert another format with editcap.'
  );
}

/** The frames of one capture, a chunk at a time: `next` until it is false, then `fill`, and so on. */
export class FrameReader {
  readonly frame: Frame = { atMs: 0, linkType: 0, interface: '', bytes: Buffer.alloc(0), start: 0, end: 0 };
  frames = 0;
  private readonly chunks: AsyncGenerator<Buffer>;
  private format: Format | null = null;
  /** The buffer that frames are read from. Each `fill` overwrites it. */
  private room = Buffer.alloc(0);
  private at = 0;
  private wanted = 4;
  private bytesBefore = 0;
  private damaged = false;

  constructor(
    private readonly source: CaptureSource,
    private readonly warn: (text: string) => void,
  ) {
    this.chunks = unpacked(source.chunks, warn);
  }

  /** Moves `frame` on, if the next is already in memory. */
  next(): boolean {
    const { format, frame } = this;
    const { bytes } = frame;
    if (!format || this.damaged) return false;
    try {
      for (;;) {
        const left = bytes.length - this.at;
        this.wanted = left < format.headBytes ? format.headBytes : format.lengthAt(bytes, this.at);
        if (left < Math.max(this.wanted, format.headBytes)) return false;
        const isFrame = format.read(bytes, this.at, this.wanted, frame);
        this.at += this.wanted;
        if (isFrame) return ++this.frames > 0;
      }
    } catch (error) {
      if (!(error instanceof DamagedCapture)) throw error;
      this.damaged = true;
      this.warn(`it is damaged at byte ${this.bytesBefore + this.at}: ${error.message}. ${this.kept()}`);
      return false;
    }
  }

  /** Reads the next chunk. False at the end of the capture. */
  async fill(): Promise<boolean> {
    if (this.damaged) return false;
    let held = this.frame.bytes.copy(this.room, 0, this.at);
    this.bytesBefore += this.at;
    this.at = 0;
    while (held < this.wanted) {
      const next = await this.chunks.next();
      if (next.done) break;
      const needed = held + next.value.length;
      if (needed > this.room.length) this.room = Buffer.concat([this.room], 2 * needed);
      held += next.value.copy(this.room, held);
    }
    this.frame.bytes = this.room.subarray(0, held);
    this.format ??= formatOf(this.frame.bytes);
    if (!this.format) throw new InputError(`${this.source.name}: ${whyNoCapture(this.frame.bytes)}`);
    if (held > 0 && held < this.wanted)
      this.warn(`it is cut short at byte ${this.bytesBefore + held}. ${this.kept()}`);
    return held >= this.wanted;
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }

  private kept(): string {
    return `The whole frames before that (${this.frames}) were read`;
  }
}
