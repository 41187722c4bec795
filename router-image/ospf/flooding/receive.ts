/** RFC 2328 §13, step by step. */

import type { Neighbor, NeighborInterface } from '../adjacency/neighbor.js';
import type { Context } from '../context.js';
import type { Aging } from '../database/aging.js';
import type { Database } from '../database/database.js';
import { MARK } from '../database/store.js';
import type { Lsa, Store } from '../database/store.js';
import { lsaChecksumHolds } from '../wire/checksums.js';
import {
  lsaAdvertisingRouter,
  lsaId,
  lsaLength,
  lsaSequence,
  lsaType,
  updateLsaCount,
} from '../wire/fields.js';
import { bodyIsSound } from '../wire/lsa-body.js';
import { INITIAL_SEQUENCE, MAX_AGE, MAX_SEQUENCE, ROUTER_LSA, ageAt, readLsaHeader } from '../wire/lsa.js';
import { LIST_AT, UPDATE } from '../wire/packet.js';
import type { OutputContext } from '../work/output.js';
import { sendDirectAck } from './acknowledgements.js';
import type { Flooder } from './flooder.js';

export interface ReceiveContext extends OutputContext {
  readonly database: Pick<Database, 'install'>;
  readonly aging: Pick<Aging, 'exchanging'>;
  readonly flooder: Flooder;
  readonly originator: { supplanted(held: Lsa): void; received(lsa: Lsa): void };
  readonly helper: { received(lsa: Lsa, on: NeighborInterface): void };
}

/** What is owed to the sender (Table 19), or that the adjacency must start again. */
type Outcome = 'nothing' | 'delayed-ack' | 'direct-ack' | 'bad-request';

function skip(context: ReceiveContext, counter: string): Outcome {
  context.count(counter);
  return 'nothing';
}

function faultOf(bytes: Buffer, at: number): string | null {
  if (!lsaChecksumHolds(bytes, at, lsaLength(bytes, at))) return 'skip:checksum';
  const isMisnamed =
    lsaType(bytes, at) === ROUTER_LSA && lsaId(bytes, at) !== lsaAdvertisingRouter(bytes, at);
  return isMisnamed || lsaSequence(bytes, at) < INITIAL_SEQUENCE || !bodyIsSound(bytes, at)
    ? 'skip:malformed'
    : null;
}

function isFromDesignated({ address, iface }: Neighbor): boolean {
  return address === iface.designated;
}

function isWithinMinLsArrival(context: ReceiveContext, { iface }: Neighbor, atMs: number): boolean {
  return atMs >= context.restedAtMs && context.nowMs - atMs < iface.settings.minLsArrivalMs;
}

function isRefused({ hooks }: Context, bytes: Buffer, at: number): boolean {
  if (hooks.acceptsLsa.length === 0 || ageAt(bytes, at) === MAX_AGE) return false;
  const header = readLsaHeader(bytes, at);
  return !hooks.acceptsLsa.every((accepts) => accepts(header));
}

/** Step 5. */
function takeNewer(
  context: ReceiveContext,
  from: Neighbor,
  store: Store,
  held: Lsa | undefined,
  bytes: Buffer,
  at: number,
): Outcome {
  const { iface } = from;
  // (a) No acknowledgement, so that the neighbour sends it again.
  if (held?.is(MARK.flooded) && isWithinMinLsArrival(context, from, held.installedAtMs)) {
    return skip(context, 'skip:too-soon');
  }
  if ((!held || held.flushed) && isRefused(context, bytes, at)) return 'nothing';
  const advertisingRouter = lsaAdvertisingRouter(bytes, at);
  const wasAsked = from.requests.has(lsaType(bytes, at), lsaId(bytes, at), advertisingRouter);
  if (held && advertisingRouter === context.routerId) context.originator.supplanted(held);
  const lsa = context.database.install(
    store,
    held,
    bytes,
    at,
    'installed',
    MARK.received | (wasAsked ? 0 : MARK.flooded),
  );
  const floodedBack = context.flooder.flood(lsa, from);
  context.originator.received(lsa);
  if (store.link) context.helper.received(lsa, iface);
  for (const hook of context.hooks.lsaReceived) hook(lsa, from);
  // Ours is about to be replaced, and a late acknowledgement could be taken for that of a second copy.
  if (advertisingRouter === context.routerId) return 'direct-ack';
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
function takeOlder(context: ReceiveContext, from: Neighbor, held: Lsa): Outcome {
  const isWrapping = held.flushed && held.sequence === MAX_SEQUENCE;
  if (!isWrapping && !isWithinMinLsArrival(context, from, held.sentAtMs)) from.updates.reply(held);
  return skip(context, 'skip:older');
}

function receiveLsa(context: ReceiveContext, from: Neighbor, bytes: Buffer, at: number): Outcome {
  const fault = faultOf(bytes, at);
  if (fault) return skip(context, fault);
  const type = lsaType(bytes, at);
  const store = from.iface.storeFor(type);
  if (!store) return skip(context, 'skip:type');
  const id = lsaId(bytes, at);
  const advertisingRouter = lsaAdvertisingRouter(bytes, at);
  const held = store.lsas.get(type, id, advertisingRouter);
  if (!held && ageAt(bytes, at) === MAX_AGE && !context.aging.exchanging) {
    // Step 4. It is not passed on, but it is kept a while, in case it has overtaken the instance that it flushes.
    context.database.install(store, held, bytes, at, 'installed', MARK.received);
    return 'direct-ack';
  }
  if (!held) return takeNewer(context, from, store, held, bytes, at);
  const order = held.olderThan(bytes, at, context.nowMs);
  if (order > 0) return takeNewer(context, from, store, held, bytes, at);
  if (from.requests.has(type, id, advertisingRouter)) return 'bad-request';
  return order === 0 ? takeDuplicate(from, held) : takeOlder(context, from, held);
}

export function receiveUpdate(context: ReceiveContext, from: Neighbor, bytes: Buffer): void {
  if (!from.atLeast('Exchange')) return context.count('ignored:not-adjacent');
  const direct: number[] = [];
  let at: number = LIST_AT[UPDATE];
  for (let left = updateLsaCount(bytes); left > 0; left--, at += lsaLength(bytes, at)) {
    context.counters.lsasReceived++;
    const outcome = receiveLsa(context, from, bytes, at);
    if (outcome === 'bad-request') return from.handle('BadLSReq');
    if (outcome === 'direct-ack') direct.push(at);
    else if (outcome === 'delayed-ack') from.iface.acks.add(bytes, at);
  }
  sendDirectAck(context, from, bytes, direct);
}
