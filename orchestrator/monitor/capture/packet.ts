import type { Delivery } from '../analysis/view.js';

/** What a capture records of where its packets were seen: an interface, and the VLANs and tunnels within it. */
export interface Channel {
  /** With the name of its file. */
  readonly name: string;
  readonly file: string;
  readonly port: string;
  readonly path: string;
  /** It spans a machine's interfaces, and does not say which each packet crossed. */
  readonly mixed: boolean;
}

/** An OSPFv2 packet from a capture. */
export interface Captured extends Delivery {
  channel: Channel;
  /** Its sender's, or 0 where the link has none. */
  mac: number;
  /** It lies in the reader's memory, so whoever keeps it takes a copy. */
  bytes: Uint8Array;
}

export const kept = (packet: Captured): Captured => ({ ...packet, bytes: Buffer.from(packet.bytes) });
