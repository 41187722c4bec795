import type { Interface } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import type { Core } from '../core.js';
import { FLOOD, RETRANSMISSION } from '../flooding/gate.js';
import type { Gate } from '../flooding/gate.js';
import { SignalGate } from './congestion-signal.js';
import { LsaGapGate } from './lsa-gap.js';
import { PacingGate } from './pacing.js';

const NO_GATES: readonly Gate[] = [];

/** The mechanisms that hold back updates to a neighbour, or with none to a LAN's multicast group. */
export function gatesFor(core: Core, iface: Interface, neighbor: Neighbor | null): readonly Gate[] {
  const { floodWindow, floodPacingMs, retransmitPacingMs, lsaGap, congestionSignal } = iface.settings;
  const gates: Gate[] = [...iface.pacers];
  if (floodPacingMs) gates.push(new PacingGate('floodPacing:held', FLOOD, floodPacingMs));
  if (retransmitPacingMs)
    gates.push(new PacingGate('retransmitPacing:held', RETRANSMISSION, retransmitPacingMs));
  if (floodWindow) gates.push(iface.window);
  if (lsaGap && neighbor) gates.push(new LsaGapGate(core, neighbor, lsaGap));
  if (congestionSignal) gates.push(new SignalGate(core, iface, neighbor, congestionSignal));
  return gates.length > 0 ? gates : NO_GATES;
}
