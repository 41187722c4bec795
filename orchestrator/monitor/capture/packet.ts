import type { Delivery } from '../analysis/area-view.js';

/** What a capture records of where its packets were seen: an interface, and the VLANs and tunnels within it. */
export interface Channel {
  /** The channel's name, which includes that of its file. */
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
  /** The sender's MAC address, or 0 where the link has none. */
  mac: number;
  /** The packet, in the reader's buffer. Use `kept` to hold on to it. */
  bytes: Uint8Array;
}

export const kept = (packet: Captured): Captured => ({ ...packet, bytes: Buffer.from(packet.bytes) });
