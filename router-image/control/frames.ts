/** On a control channel, a frame is two 32-bit lengths, a JSON header, and a body of raw bytes. */

const PREFIX_BYTES = 8;

export function encodeFrame(header: unknown, ...body: ArrayBufferView[]): Buffer {
  const text = JSON.stringify(header);
  const headerBytes = Buffer.byteLength(text);
  const bodyBytes = body.reduce((sum, part) => sum + part.byteLength, 0);
  const frame = Buffer.allocUnsafe(PREFIX_BYTES + headerBytes + bodyBytes);
  frame.writeUInt32LE(headerBytes, 0);
  frame.writeUInt32LE(bodyBytes, 4);
  let at = PREFIX_BYTES + frame.write(text, PREFIX_BYTES);
  for (const part of body) {
    frame.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), at);
    at += part.byteLength;
  }
  return frame;
}

export class FrameReader {
  private chunks: Buffer[] = [];
  private held = 0;
  private needed = PREFIX_BYTES;

  constructor(private readonly onFrame: (header: unknown, body: Buffer) => void) {}

  /** Keeps `chunk`. Chunks are joined only once a frame is whole, so a large frame costs one copy. */
  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.held += chunk.length;
    if (this.held < this.needed) return;
    let rest = this.chunks.length === 1 ? chunk : Buffer.concat(this.chunks);
    for (;;) {
      this.needed = PREFIX_BYTES;
      if (rest.length < this.needed) break;
      const bodyStart = PREFIX_BYTES + rest.readUInt32LE(0);
      this.needed = bodyStart + rest.readUInt32LE(4);
      if (rest.length < this.needed) break;
      this.onFrame(
        JSON.parse(rest.toString('utf8', PREFIX_BYTES, bodyStart)),
        rest.subarray(bodyStart, this.needed),
      );
      rest = rest.subarray(this.needed);
    }
    this.chunks = rest.length > 0 ? [rest] : [];
    this.held = rest.length;
  }
}
