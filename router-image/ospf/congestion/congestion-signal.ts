/**
 * `congestionSignal`: the draft's §4.2.1 and §4.2.3. The level travels in the Extended Options of a Hello, or in a
 * link-local opaque "choke" LSA with one TLV (type 1, a word: 1 low, 2 high), which is flushed to say "none".
 */

import type { Interface } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import type { Core } from '../core.js';
import type { Lsa } from '../database/store.js';
import type { Gate } from '../flooding/gate.js';
import type { CongestionSignal } from '../settings.js';
import { u32 } from '../wire/bytes.js';
import { EXTENDED_OPTION } from '../wire/lls.js';
import { encodeWords } from '../wire/lsa-body.js';
import { LINK_OPAQUE_LSA } from '../wire/lsa.js';
import { OPAQUE_TYPE, decodeTlvs, encodeTlvs, findTlv, opaqueId } from '../wire/tlv.js';
import { byAdjacencyPriority } from './adjacency-priority.js';
import { HIGH, LOW, NONE, levelOf, valueAt } from './levels.js';
import type { Level } from './levels.js';

export const CHOKE_ID = opaqueId(OPAQUE_TYPE.choke, 0);
const LEVEL_TLV = 1;
const BITS = { low: EXTENDED_OPTION.lowCongestion, high: EXTENDED_OPTION.highCongestion };

const encodingOf = ({ settings }: Interface): CongestionSignal['encoding'] | undefined =>
  settings.congestionSignal?.encoding;

/** Null where the Hello needs no LLS block for this. */
export function congestionBits(core: Core, iface: Interface): number | null {
  return encodingOf(iface) === 'lls' ? valueAt(core.detector.level, BITS, 0) : null;
}

export function chokeBody(core: Core, iface: Interface): Uint8Array | null {
  const { level } = core.detector;
  if (encodingOf(iface) !== 'choke' || level === NONE || iface.state === 'Down') return null;
  return encodeTlvs([{ type: LEVEL_TLV, value: encodeWords([level]) }]);
}

export function announceCongestion(core: Core): void {
  for (const iface of core.interfaces.filter(encodingOf).sort(byAdjacencyPriority)) {
    core.count('congestionSignal:sent');
    if (encodingOf(iface) === 'lls') iface.helloSoon();
    else core.originator.touch(iface.store, LINK_OPAQUE_LSA, CHOKE_ID);
  }
}

function told(core: Core, neighbor: Neighbor, level: Level): void {
  if (level === neighbor.congestion) return;
  neighbor.congestion = level;
  core.count('congestionSignal:heard');
  neighbor.iface.window.wakeOutlets();
}

export function readCongestionBits(core: Core, neighbor: Neighbor, extendedOptions: number): void {
  const encoding = encodingOf(neighbor.iface);
  const level = extendedOptions & BITS.high ? HIGH : extendedOptions & BITS.low ? LOW : NONE;
  if (encoding !== 'choke') told(core, neighbor, encoding ? level : NONE);
}

export function readChoke(core: Core, lsa: Lsa): void {
  const iface = lsa.store.link;
  const neighbor = iface?.neighbors.find(({ id }) => id === lsa.advertisingRouter);
  if (!neighbor || lsa.id !== CHOKE_ID || encodingOf(neighbor.iface) !== 'choke') return;
  const value = lsa.flushed ? undefined : findTlv(decodeTlvs(lsa.body), LEVEL_TLV, 4);
  told(core, neighbor, value ? levelOf(u32(value, 0), { low: LOW, high: HIGH }) : NONE);
}

/** The worst that a neighbour, or any on a LAN, has signalled. */
export function signalledLevel(iface: Interface, neighbor: Neighbor | null): number {
  return (
    neighbor?.congestion ?? iface.neighbors.reduce((worst, { congestion }) => Math.max(worst, congestion), 0)
  );
}

/** Spaces out the updates to a neighbour that has signalled. */
export class SignalGate implements Gate {
  readonly counter = 'congestionSignal:held';
  private lastMs = -Infinity;

  constructor(
    private readonly core: Core,
    private readonly iface: Interface,
    private readonly neighbor: Neighbor | null,
    private readonly settings: CongestionSignal,
  ) {}

  opensAtMs(): number {
    return this.lastMs + valueAt(signalledLevel(this.iface, this.neighbor), this.settings.gapMs, 0);
  }

  passed(): void {
    this.lastMs = this.core.nowMs;
  }
}
