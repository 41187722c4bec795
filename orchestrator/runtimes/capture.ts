import { appendFileSync, writeFileSync } from 'node:fs';

const BATCH_BYTES = 64 * 1024;

/** A pcap file of Ethernet frames, whose clock starts at the Unix epoch. It keeps no descriptor open. */
export class Capture {
  private batch: Buffer[] = [];
  private batchBytes = 0;

  constructor(private readonly file: string) {
    const header = Buffer.alloc(24);
    header.writeUInt32LE(0xa1b2c3d4, 0);
    header.writeUInt16LE(2, 4);
    header.writeUInt16LE(4, 6);
    header.writeUInt32LE(262_144, 16);
    header.writeUInt32LE(1, 20);
    writeFileSync(file, header);
  }

  add(atMs: number, frame: Buffer): void {
    const microseconds = Math.round(atMs * 1000);
    const record = Buffer.allocUnsafe(16);
    record.writeUInt32LE(Math.floor(microseconds / 1e6), 0);
    record.writeUInt32LE(microseconds % 1e6, 4);
    record.writeUInt32LE(frame.length, 8);
    record.writeUInt32LE(frame.length, 12);
    this.batch.push(record, frame);
    this.batchBytes += frame.length;
    if (this.batchBytes >= BATCH_BYTES) this.flush();
  }

  flush(): void {
    const bytes = Buffer.concat(this.batch);
    this.batch = [];
    this.batchBytes = 0;
    if (bytes.length > 0) appendFileSync(this.file, bytes);
  }
}
