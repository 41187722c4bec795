/** The three reasons for an update, in the order in which they are served. */
export const REPLY = 0;
export const RETRANSMISSION = 1;
export const FLOOD = 2;
export type Traffic = typeof REPLY | typeof RETRANSMISSION | typeof FLOOD;

/** Something that holds updates back. An outlet sends when all its gates are open, and as much as all allow. */
export interface Gate {
  /** The counter of the times that it made an update wait. */
  readonly counter: string;
  /** For traffic that has been ready since `readyMs`. A gate that says Infinity wakes the outlet itself. */
  opensAtMs(traffic: Traffic, readyMs: number): number;
  /** In LSAs. */
  room?(traffic: Traffic): number;
  passed?(lsas: number): void;
}
