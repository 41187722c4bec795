import { DamagedCapture, word } from './format.js';
import type { Format, Frame } from './format.js';

const FILE_HEADER_BYTES = 24;
/** Four times libpcap's largest snapshot. */
const MOST_FRAME_BYTES = 1024 * 1024;

interface PcapVariant {
  ticksPerMs: number;
  recordBytes: number;
}

const VARIANTS = new Map<number, PcapVariant>([
  [0xa1b2c3d4, { ticksPerMs: 1e3, recordBytes: 16 }],
  [0xa1b23c4d, { ticksPerMs: 1e6, recordBytes: 16 }],
  // The "modified" pcap that some home routers and old Linux tools write.
  [0xa1b2cd34, { ticksPerMs: 1e3, recordBytes: 24 }],
]);

export function isPcap(bytes: Buffer, at: number): boolean {
  return VARIANTS.has(bytes.readUInt32LE(at)) || VARIANTS.has(bytes.readUInt32BE(at));
}

/** A file header may come again, as it does when files are joined with `cat`. */
export class Pcap implements Format {
  readonly headBytes = 12;
  private variant: PcapVariant = { ticksPerMs: 1e3, recordBytes: 16 };
  private littleEndian = true;
  private linkType = 0;
  private atHeader = false;

  lengthAt(bytes: Buffer, at: number): number {
    // Some second of every few years reads as a magic number, but none is followed by version 2.4.
    const version = bytes.readUInt32BE(at + 4);
    this.atHeader = (version === 0x02000400 || version === 0x00020004) && isPcap(bytes, at);
    if (this.atHeader) return FILE_HEADER_BYTES;
    const captured = word(bytes, at + 8, this.littleEndian);
    if (captured > MOST_FRAME_BYTES) throw new DamagedCapture(`a frame claims to be ${captured} bytes long`);
    return this.variant.recordBytes + captured;
  }

  read(bytes: Buffer, at: number, length: number, frame: Frame): boolean {
    if (this.atHeader) {
      this.littleEndian = VARIANTS.has(bytes.readUInt32LE(at));
      this.variant = VARIANTS.get(word(bytes, at, this.littleEndian)) ?? this.variant;
      // The upper bits say whether frames end in a check sequence.
      this.linkType = word(bytes, at + 20, this.littleEndian) & 0xffff;
      return false;
    }
    const { littleEndian, variant } = this;
    frame.atMs =
      word(bytes, at, littleEndian) * 1000 + word(bytes, at + 4, littleEndian) / variant.ticksPerMs;
    frame.linkType = this.linkType;
    frame.start = at + variant.recordBytes;
    frame.end = at + length;
    return true;
  }
}
