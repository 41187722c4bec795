import { DamagedCapture, half, word } from './format.js';
import type { Format, Frame } from './format.js';

const BLOCK = { section: 0x0a0d0d0a, interface: 1, oldPacket: 2, simplePacket: 3, packet: 6 };
const OPTION = { end: 0, name: 2, resolution: 9, offset: 14 };
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const MOST_BLOCK_BYTES = 16 * 1024 * 1024;
const MOST_INTERFACES = 65_536;
/** Past this, a time is no date. */
const LATEST_MS = 8e15;

interface Interface {
  name: string;
  linkType: number;
  ticksPerMs: number;
  offsetMs: number;
}

export function isPcapng(bytes: Buffer, at: number): boolean {
  return bytes.readUInt32BE(at) === BLOCK.section;
}

export class Pcapng implements Format {
  readonly headBytes = 12;
  private littleEndian = true;
  private interfaces: Interface[] = [];

  lengthAt(bytes: Buffer, at: number): number {
    if (isPcapng(bytes, at)) {
      this.littleEndian = bytes.readUInt32LE(at + 8) === BYTE_ORDER_MAGIC;
      if (word(bytes, at + 8, this.littleEndian) !== BYTE_ORDER_MAGIC) {
        throw new DamagedCapture('a section has no byte-order mark, as after a copy in text mode');
      }
    }
    const length = word(bytes, at + 4, this.littleEndian);
    if (length < 12 || length % 4 !== 0 || length > MOST_BLOCK_BYTES) {
      throw new DamagedCapture(`a block claims to be ${length} bytes long`);
    }
    return length;
  }

  read(bytes: Buffer, at: number, length: number, frame: Frame): boolean {
    const { littleEndian } = this;
    const end = at + length - 4;
    if (word(bytes, end, littleEndian) !== length) throw new DamagedCapture("a block's two lengths differ");
    const type = word(bytes, at, littleEndian);
    if (type === BLOCK.section) this.interfaces = [];
    if (type === BLOCK.interface) this.addInterface(bytes, at, end);
    if (type !== BLOCK.packet && type !== BLOCK.oldPacket && type !== BLOCK.simplePacket) return false;

    const simple = type === BLOCK.simplePacket;
    frame.start = at + (simple ? 12 : 28);
    if (frame.start > end) throw new DamagedCapture('a packet block is too short for its header');
    const index = simple ? 0 : (type === BLOCK.packet ? word : half)(bytes, at + 8, littleEndian);
    const source = this.interfaces.at(index);
    if (!source)
      throw new DamagedCapture(`a packet names interface ${index}, which the file does not describe`);
    frame.linkType = source.linkType;
    frame.interface = source.name;
    frame.end = Math.min(end, frame.start + word(bytes, at + (simple ? 8 : 20), littleEndian));
    // A simple packet has no time, and keeps that of the one before.
    if (simple) return true;
    const ticks = word(bytes, at + 12, littleEndian) * 2 ** 32 + word(bytes, at + 16, littleEndian);
    frame.atMs = Math.max(0, Math.min(source.offsetMs + ticks / source.ticksPerMs, LATEST_MS));
    return true;
  }

  private addInterface(bytes: Buffer, start: number, end: number): void {
    const { littleEndian, interfaces } = this;
    if (start + 16 > end) throw new DamagedCapture('an interface block is too short for its header');
    if (interfaces.length === MOST_INTERFACES)
      throw new DamagedCapture(`it has over ${MOST_INTERFACES} interfaces`);
    const added = { name: '', linkType: half(bytes, start + 8, littleEndian), ticksPerMs: 1e3, offsetMs: 0 };
    for (let at = start + 16; at + 4 <= end;) {
      const code = half(bytes, at, littleEndian);
      const value = bytes.subarray(at + 4, Math.min(end, at + 4 + half(bytes, at + 2, littleEndian)));
      if (code === OPTION.end) break;
      if (code === OPTION.name) added.name = value.toString('utf8', 0, 80).replace(/\p{Cc}/gu, '');
      if (code === OPTION.resolution && value.length === 1) {
        added.ticksPerMs = (value[0] & 0x80 ? 2 : 10) ** (value[0] & 0x7f) / 1000;
      }
      if (code === OPTION.offset && value.length === 8) {
        added.offsetMs = 1000 * Number(littleEndian ? value.readBigInt64LE() : value.readBigInt64BE());
      }
      at += 4 + ((value.length + 3) & ~3);
    }
    // Merged files often name every interface alike.
    if (interfaces.length > 0) added.name = `${added.name || 'interface'} #${interfaces.length}`;
    interfaces.push(added);
  }
}
