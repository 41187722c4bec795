/** RFC 2328 §13, step by step. */

import type { Neighbor } from '../adjacency/neighbor.js';
import { EXCHANGE } from '../adjacency/states.js';
import { readChoke } from '../congestion/congestion-signal.js';
import type { Core } from '../core.js';
import { MARK } from '../database/store.js';
import type { Lsa, Store } from '../database/store.js';
import { i32, u16, u32 } from '../wire/bytes.js';
import { lsaChecksumHolds } from '../wire/checksums.js';
import { bodyIsSound } from '../wire/lsa-body.js';
import { INITIAL_SEQUENCE, MAX_AGE, MAX_SEQUENCE, ROUTER_LSA, ageAt } from '../wire/lsa.js';
import { LIST_AT, PACKET_HEADER_BYTES, UPDATE } from '../wire/packet.js';
import { sendDirectAck } from './acknowledgements.js';

/** What is owed to the sender (Table 19), or that the adjacency must start again. */
type Outcome = 'nothing' | 'delayed-ack' | 'direct-ack' | 'bad-request';

function skip(core: Core, counter: string): Outcome {
  core.count(counter);
  return 'nothing';
}

function faultOf(bytes: Buffer, at: number): string | null {
  if (!lsaChecksumHolds(bytes, at, u16(bytes, at + 18))) return 'skip:checksum';
  const isMisnamed = bytes[at + 3] === ROUTER_LSA && i32(bytes, at + 4) !== i32(bytes, at + 8);
  return isMisnamed || i32(bytes, at + 12) < INITIAL_SEQUENCE || !bodyIsSound(bytes, at)
    ? 'skip:malformed'
    : null;
}

function isFromDesignated({ address, iface }: Neighbor): boolean {
  return address === iface.designated;
}

function isWithinMinLsArrival(core: Core, { iface }: Neighbor, atMs: number): boolean {
  return atMs >= core.restedAtMs && core.nowMs - atMs < iface.settings.minLsArrivalMs;
}

/** Step 5. */
function takeNewer(
  core: Core,
  from: Neighbor,
  store: Store,
  held: Lsa | undefined,
  bytes: Buffer,
  at: number,
): Outcome {
  const { iface } = from;
  // (a) No acknowledgement, so that the neighbour sends it again.
  if (held?.is(MARK.flooded) && isWithinMinLsArrival(core, from, held.installedAtMs)) {
    return skip(core, 'skip:too-soon');
  }
  if ((!held || held.flushed) && core.overflow.refuses(bytes, at)) return skip(core, 'externalLimit:refused');
  const advertisingRouter = u32(bytes, at + 8);
  const wasAsked = from.requests.has(bytes[at + 3], u32(bytes, at + 4), advertisingRouter);
  if (held && advertisingRouter === core.routerId) core.originator.supplanted(held);
  const lsa = core.database.install(
    store,
    held,
    bytes,
    at,
    'installed',
    MARK.received | (wasAsked ? 0 : MARK.flooded),
  );
  const floodedBack = core.flooder.flood(lsa, from);
  core.originator.received(lsa);
  if (store.link) {
    core.helper.received(lsa);
    readChoke(core, lsa);
  }
  // Ours is about to be replaced, and a late acknowledgement could be taken for that of a second copy.
  if (advertisingRouter === core.routerId) return 'direct-ack';
  return floodedBack || (iface.state === 'Backup' && !isFromDesignated(from)) ? 'nothing' : 'delayed-ack';
}

/** Step 7. */
function takeDuplicate(from: Neighbor, held: Lsa): Outcome {
  const { retransmissions, iface } = from;
  if (!retransmissions.has(held)) return 'direct-ack';
  // Our copy stands for an acknowledgement only if it has gone out.
  const isOwed = retransmissions.isUnsent(held) || (iface.state === 'Backup' && isFromDesignated(from));
  retransmissions.acknowledged(held);
  return isOwed ? 'delayed-ack' : 'nothing';
}

/** Step 8. */
function takeOlder(core: Core, from: Neighbor, held: Lsa): Outcome {
  const isWrapping = held.flushed && held.sequence === MAX_SEQUENCE;
  if (!isWrapping && !isWithinMinLsArrival(core, from, held.sentAtMs)) from.outlet.reply(held);
  return skip(core, 'skip:older');
}

function receiveLsa(core: Core, from: Neighbor, bytes: Buffer, at: number): Outcome {
  const fault = faultOf(bytes, at);
  if (fault) return skip(core, fault);
  const type = bytes[at + 3];
  const store = from.iface.storeFor(type);
  if (!store) return skip(core, 'skip:type');
  const id = u32(bytes, at + 4);
  const advertisingRouter = u32(bytes, at + 8);
  const held = store.lsas.get(type, id, advertisingRouter);
  if (!held && ageAt(bytes, at) === MAX_AGE && !core.aging.exchanging) {
    // Step 4. It is not passed on, but it is kept a while, in case it has overtaken the instance that it flushes.
    core.database.install(store, held, bytes, at, 'installed', MARK.received);
    return 'direct-ack';
  }
  if (!held) return takeNewer(core, from, store, held, bytes, at);
  const order = held.olderThan(bytes, at, core.nowMs);
  if (order > 0) return takeNewer(core, from, store, held, bytes, at);
  if (from.requests.has(type, id, advertisingRouter)) return 'bad-request';
  return order === 0 ? takeDuplicate(from, held) : takeOlder(core, from, held);
}

export function receiveUpdate(core: Core, from: Neighbor, bytes: Buffer): void {
  if (from.state < EXCHANGE) return core.count('ignored:not-adjacent');
  const direct: number[] = [];
  let at: number = LIST_AT[UPDATE];
  for (let left = u32(bytes, PACKET_HEADER_BYTES); left > 0; left--, at += u16(bytes, at + 18)) {
    core.counters.lsasReceived++;
    const outcome = receiveLsa(core, from, bytes, at);
    if (outcome === 'bad-request') return from.restartExchange('BadLSReq');
    if (outcome === 'direct-ack') direct.push(at);
    else if (outcome === 'delayed-ack') from.iface.acks.add(bytes, at);
  }
  sendDirectAck(core, from, bytes, direct);
}
