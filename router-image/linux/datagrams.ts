import { libc, pinned, writePointer } from './libc.js';

const NAME_BYTES = 32;
const CONTROL_BYTES = 96;
/** The largest IP packet, in an Ethernet frame, rounded up to whole pages. */
const DATA_BYTES = 68 * 1024;
/** struct mmsghdr, which starts with a struct msghdr. */
const HEADER = { name: 0, nameLength: 8, iov: 16, iovCount: 24, control: 32, controlLength: 40, length: 56 };
const HEADER_BYTES = 64;
/** Where the data of the first control message starts. */
export const CONTROL_DATA = 16;

/** The memory that a struct msghdr points to. */
export class Datagram {
  readonly data = pinned(DATA_BYTES);
  readonly name = pinned(NAME_BYTES);
  readonly control = pinned(CONTROL_BYTES);
  private readonly iov = pinned(16);

  constructor(private readonly header: Buffer = pinned(HEADER_BYTES)) {
    writePointer(this.iov, 0, this.data);
    this.iov.writeUInt32LE(DATA_BYTES, 8);
    writePointer(header, HEADER.name, this.name);
    writePointer(header, HEADER.iov, this.iov);
    writePointer(header, HEADER.control, this.control);
    header.writeUInt32LE(1, HEADER.iovCount);
    this.setLengths(NAME_BYTES, CONTROL_BYTES);
  }

  get receivedBytes(): number {
    return this.header.readUInt32LE(HEADER.length);
  }

  setLengths(name: number, control: number): void {
    this.header[HEADER.nameLength] = name;
    this.header[HEADER.controlLength] = control;
  }

  /** A copy of part of the data, which outlives the next receive. */
  copy(start: number, end: number): Buffer {
    const bytes = Buffer.allocUnsafe(end - start);
    this.data.copy(bytes, 0, start, end);
    return bytes;
  }

  send(fd: number, bytes: Buffer, flags: number): boolean {
    this.data.set(bytes);
    this.iov.writeUInt32LE(bytes.length, 8);
    return libc.sendmsg(fd, this.header, flags) >= 0;
  }
}

/** Receives many packets in one system call. */
export class DatagramReader {
  private readonly headers: Buffer;
  private readonly slots: Datagram[];

  constructor(batch: number) {
    this.headers = pinned(batch * HEADER_BYTES);
    this.slots = Array.from(
      { length: batch },
      (_, i) => new Datagram(this.headers.subarray(i * HEADER_BYTES)),
    );
  }

  /** Reads until the socket is empty, or about `most` have come. Each datagram is valid only during its call. */
  drain(fd: number, most: number, each: (datagram: Datagram) => void): void {
    const { slots } = this;
    for (let total = 0; total < most; total += slots.length) {
      const count = libc.recvmmsg(fd, this.headers, slots.length, 0, null);
      for (let i = 0; i < count; i++) {
        each(slots[i]);
        slots[i].setLengths(NAME_BYTES, CONTROL_BYTES);
      }
      if (count < slots.length) return;
    }
  }
}
