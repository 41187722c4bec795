/** The neighbour and interface state machines, as tables. */

import type { InterfaceState, NeighborState } from '../host.js';

/** RFC 2328 §10.1, in order. Attempt is for NBMA networks alone. */
export const NEIGHBOR_RANK: Record<NeighborState, number> = {
  Down: 0,
  Init: 1,
  '2-Way': 2,
  ExStart: 3,
  Exchange: 4,
  Loading: 5,
  Full: 6,
};

export function isExchanging(state: NeighborState): boolean {
  return state === 'Exchange' || state === 'Loading';
}

/** What two of §10.3's transitions depend on. */
export interface NeighborFacts {
  /** §10.4. */
  wantsAdjacency(): boolean;
  hasRequests(): boolean;
}

interface Transition {
  /** The lowest and the highest state in which the event does anything. */
  from: readonly [NeighborState, NeighborState];
  /** Null stays as it is. */
  to: NeighborState | ((state: NeighborState, facts: NeighborFacts) => NeighborState | null);
}

/** §10.3, with the events of §10.2. LLDown is KillNbr here. */
const NEIGHBOR_TABLE = {
  HelloReceived: { from: ['Down', 'Down'], to: 'Init' },
  '2-WayReceived': {
    from: ['Init', 'Init'],
    to: (_, facts) => (facts.wantsAdjacency() ? 'ExStart' : '2-Way'),
  },
  NegotiationDone: { from: ['ExStart', 'ExStart'], to: 'Exchange' },
  ExchangeDone: {
    from: ['Exchange', 'Exchange'],
    to: (_, facts) => (facts.hasRequests() ? 'Loading' : 'Full'),
  },
  LoadingDone: { from: ['Loading', 'Loading'], to: 'Full' },
  'AdjOK?': {
    from: ['2-Way', 'Full'],
    to: (state, facts) => {
      if (facts.wantsAdjacency()) return state === '2-Way' ? 'ExStart' : null;
      return state === '2-Way' ? null : '2-Way';
    },
  },
  SeqNumberMismatch: { from: ['Exchange', 'Full'], to: 'ExStart' },
  BadLSReq: { from: ['Exchange', 'Full'], to: 'ExStart' },
  KillNbr: { from: ['Init', 'Full'], to: 'Down' },
  InactivityTimer: { from: ['Init', 'Full'], to: 'Down' },
  '1-WayReceived': { from: ['2-Way', 'Full'], to: 'Init' },
  // Another router ID has appeared at the neighbour's address.
  NewRouterId: { from: ['Init', 'Full'], to: 'Down' },
  // RFC 4811 §2.4 and RFC 4812 §2.2.
  OutOfBandResync: { from: ['Full', 'Full'], to: 'ExStart' },
  ResyncAbandoned: { from: ['ExStart', 'Full'], to: 'ExStart' },
  ResyncTimeout: { from: ['ExStart', 'Full'], to: 'Init' },
} satisfies Record<string, Transition>;

export type NeighborEvent = keyof typeof NEIGHBOR_TABLE;

/** Null where the event changes nothing. */
export function nextNeighborState(
  state: NeighborState,
  event: NeighborEvent,
  facts: NeighborFacts,
): NeighborState | null {
  const { from, to }: Transition = NEIGHBOR_TABLE[event];
  const rank = NEIGHBOR_RANK[state];
  if (rank < NEIGHBOR_RANK[from[0]] || rank > NEIGHBOR_RANK[from[1]]) return null;
  return typeof to === 'string' ? to : to(state, facts);
}

/** §9.3: the states in which each event of §9.2 does anything. There is no Loopback state. */
const INTERFACE_TABLE = {
  InterfaceUp: ['Down'],
  WaitTimer: ['Waiting'],
  BackupSeen: ['Waiting'],
  NeighborChange: ['DROther', 'Backup', 'DR'],
  InterfaceDown: ['Waiting', 'Point-to-point', 'DROther', 'Backup', 'DR'],
} satisfies Record<string, InterfaceState[]>;

export type InterfaceEvent = keyof typeof INTERFACE_TABLE;

export function interfaceHeeds(state: InterfaceState, event: InterfaceEvent): boolean {
  return (INTERFACE_TABLE[event] as InterfaceState[]).includes(state);
}
