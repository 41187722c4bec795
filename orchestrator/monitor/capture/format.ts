/** One captured frame. A reader fills the same object again and again. */
export interface Frame {
  atMs: number;
  linkType: number;
  /** The interface's name; empty where the file has only one. */
  interface: string;
  bytes: Buffer;
  start: number;
  end: number;
}

/** The file cannot be read past this point. */
export class DamagedCapture extends Error {}

/** A capture file is a run of units, each of which states its own length within its first bytes. */
export interface Format {
  /** How many bytes of a unit are enough to tell its length. */
  readonly headBytes: number;
  lengthAt(bytes: Buffer, at: number): number;
  /** Reads a whole unit, and says whether it was a frame. */
  read(bytes: Buffer, at: number, length: number, frame: Frame): boolean;
}

export function word(bytes: Buffer, at: number, littleEndian: boolean): number {
  return littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
}

export function half(bytes: Buffer, at: number, littleEndian: boolean): number {
  return littleEndian ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
}
