import type { Heard } from './config.js';

/** What one of several listeners heard, in a form that survives JSON. */
export interface HeardRecord extends Omit<Heard, 'bytes'> {
  listener: number;
  base64: string;
}

export function toRecord(listener: number, { bytes, ...rest }: Heard): HeardRecord {
  return { listener, ...rest, base64: Buffer.from(bytes).toString('base64') };
}

export function fromRecord({ atMs, source, destination, requested, withheld, base64 }: HeardRecord): Heard {
  return { atMs, source, destination, requested, withheld, bytes: Buffer.from(base64, 'base64') };
}
