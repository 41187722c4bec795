/** What passes between OSPF and its BFD sessions, which may run in another process. It all survives JSON. */

import type { BfdState } from '../wire/bfd.js';

export interface SessionId {
  interface: number;
  /** The neighbour's address. */
  neighbor: number;
}

export interface SessionSettings extends SessionId {
  source: number;
  /** The link may have other neighbours, so a first packet is known by its source (RFC 5881 §6). */
  isShared: boolean;
  intervalMs: number;
  multiplier: number;
  tos: number;
}

export type BfdRequest =
  /** Makes a session, or gives one that exists these settings. */
  | { type: 'open'; session: SessionSettings }
  | { type: 'close'; session: SessionId }
  /** OSPF has stopped. Sessions that are Up last this much longer, for it to open them again. */
  | { type: 'stop'; keepForMs: number };

export interface BfdNotice extends SessionId {
  state: BfdState;
  /** It was Up, and the neighbour has not shut it down (RFC 5882 §4.2). */
  failed: boolean;
  /** Both ends set the C bit, so a restart of OSPF cannot be the cause (RFC 5882 §4.3.1). */
  isIndependent: boolean;
}
