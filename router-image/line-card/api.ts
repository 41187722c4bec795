import type { BfdNotice, BfdRequest } from '../ospf/bfd/api.js';

/** What the fabric asks of the process that stands in for its routers' line cards. */
export interface LineCardsApi {
  /** `devices` holds the kernel's index of each of the router's interfaces. */
  attach(pid: number, devices: number[]): void;
}

/** A daemon and its line card exchange these over the loopback device of the router's namespace. */
export type ToLineCard = BfdRequest;
export type FromLineCard =
  /** It has just started, and has missed any request so far. */
  | { type: 'ready' }
  | { type: 'notice'; notice: BfdNotice }
  /** The host kept it from running for longer than its sessions allow. */
  | { type: 'stall'; lengthMs: number; limitMs: number };

export const PORTS = { daemon: 3782, lineCard: 3783 } as const;
