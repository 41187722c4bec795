/** Looks through the router's queues when an adjacency falls. Until then it costs nothing. */

import { isExchanging } from '../adjacency/states.js';
import type { InterfaceData, NeighborData, StructureContext } from '../adjacency/structures.js';
import { BACKBONE } from '../config.js';
import {
  lsaAdvertisingRouter,
  lsaLength,
  lsaType,
  packetArea,
  packetLength,
  packetRouterId,
  packetType,
} from '../wire/fields.js';
import { LSA_HEADER_BYTES } from '../wire/lsa.js';
import { ACK, HELLO, LIST_AT, PACKET_HEADER_BYTES, UPDATE, packetFault } from '../wire/packet.js';
import { FOLLOWING_CAUSES, inTimeUntilMs } from './evidence.js';
import type { Backlog, LossEvidence, LsaCount, LsaGroup, Silence } from './evidence.js';
import { helloGapsOf } from './hello-gaps.js';
import { LsaTally } from './lsa-tally.js';

/** Of a longer backlog, the LSAs are estimated from an even sample of this many packets. */
const PACKETS_READ = 128;
const MOST_HELLOS = 64;
const MOST_EXCHANGES = 24;

type KnownLsa = Pick<LsaGroup, 'type' | 'advertisingRouter'>;

export interface WaitingPacket {
  readonly iface: InterfaceData;
  readonly bytes: Buffer;
  readonly atMs: number;
  readonly isBfd?: true;
}

export interface EvidenceContext extends StructureContext {
  readonly input: { waiting(): WaitingPacket[] };
}

export interface FallingNeighbor extends NeighborData {
  readonly heardAtMs: number;
  /** When its silence became too long. */
  readonly deadAtMs: number;
  unacknowledged(): KnownLsa[];
}

const typeOf = ({ isBfd, bytes }: WaitingPacket): number =>
  isBfd || bytes.length < PACKET_HEADER_BYTES ? 0 : packetType(bytes);

function isFrom({ id, iface }: NeighborData, { iface: port, bytes }: WaitingPacket): boolean {
  if (packetRouterId(bytes) !== id || packetArea(bytes) !== (iface.virtual ? BACKBONE : iface.area.id))
    return false;
  return iface.virtual ? iface.virtual.transitArea === port.area.id : iface === port;
}

/** Remembers a packet that the router will never act on, if it is a neighbour's Hello. */
export function noteMissed(
  interfaces: readonly InterfaceData[],
  packet: WaitingPacket,
  fate: 'dropped' | 'refused',
): void {
  if (typeOf(packet) !== HELLO) return;
  for (const { neighbors } of [packet.iface, ...interfaces.filter(({ virtual }) => virtual)]) {
    const sender = neighbors.find((neighbor) => isFrom(neighbor, packet));
    if (!sender) continue;
    const missed = (sender.missedHellos ??= []);
    if (missed.length < MOST_HELLOS) missed.push({ atMs: packet.atMs, fate });
  }
}

function tallyLsas(tally: LsaTally, bytes: Buffer, weight: number): void {
  if (packetFault(bytes)) return;
  const type = packetType(bytes);
  const end = packetLength(bytes) - LSA_HEADER_BYTES;
  for (let at: number = LIST_AT[type]; at <= end;) {
    tally.add(lsaType(bytes, at), lsaAdvertisingRouter(bytes, at), weight);
    at += type === ACK ? LSA_HEADER_BYTES : Math.max(lsaLength(bytes, at), LSA_HEADER_BYTES);
  }
}

function backlogOf(packets: readonly WaitingPacket[], nowMs: number): Backlog {
  const exchanges = new Map<NeighborData, number>();
  const flooded: Buffer[] = [];
  let [updates, acks] = [0, 0];
  for (const packet of packets) {
    const type = typeOf(packet);
    if (type <= HELLO) continue;
    if (type === UPDATE) updates++;
    if (type === ACK) acks++;
    const id = packetRouterId(packet.bytes);
    const sender = packet.iface.neighbors.find((neighbor) => neighbor.id === id);
    const floods = type === UPDATE || type === ACK;
    if (sender && (!floods || isExchanging(sender.state)))
      exchanges.set(sender, (exchanges.get(sender) ?? 0) + 1);
    else if (floods) flooded.push(packet.bytes);
  }
  const tally = new LsaTally();
  const stride = Math.ceil(flooded.length / PACKETS_READ);
  for (let index = 0; index < flooded.length; index += stride) tallyLsas(tally, flooded[index], stride);
  return {
    packets: packets.length,
    updates,
    acks,
    untilMs: packets.at(-1)?.atMs ?? nowMs,
    ...tally.count(),
    exchanges: [...exchanges]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_EXCHANGES)
      .map(([{ iface, id }, count]) => ({ interface: iface.index, neighborId: id, packets: count })),
  };
}

function silenceOf(neighbor: FallingNeighbor, hellos: WaitingPacket[], inTimeMs: number): Silence {
  const { heardAtMs, deadAtMs, missedHellos } = neighbor;
  const missed = (missedHellos ?? []).filter(({ atMs }) => atMs <= inTimeMs);
  const dropped = missed.filter(({ fate }) => fate === 'dropped').length;
  return {
    fromMs: heardAtMs,
    untilMs: deadAtMs,
    waitingMs: hellos.slice(0, MOST_HELLOS).map(({ atMs }) => atMs),
    dropped,
    untraced: missed.length - dropped,
  };
}

function countOf<Lsa extends KnownLsa>(
  lsas: Iterable<Lsa>,
  counts: (lsa: Lsa) => boolean = () => true,
): LsaCount {
  const tally = new LsaTally();
  for (const lsa of lsas) if (counts(lsa)) tally.add(lsa.type, lsa.advertisingRouter);
  return tally.count();
}

function installedWithin({ database }: EvidenceContext, fromMs: number, untilMs: number): LsaCount {
  return countOf(
    database.all(),
    ({ installedAtMs }) => installedAtMs >= fromMs && installedAtMs <= Math.ceil(untilMs),
  );
}

/** Call it before the neighbour's lists are cleared. `cause` is as in the event. */
export function gatherEvidence(
  context: EvidenceContext,
  neighbor: FallingNeighbor,
  cause: string,
): LossEvidence {
  const { iface } = neighbor;
  const evidence: LossEvidence = {
    ownHellos: helloGapsOf(iface, context.nowMs, iface.settings.helloIntervalMs),
  };
  if (cause === 'KillNbr') return evidence;
  const { deadIntervalMs } = iface.settings;
  const gap = evidence.ownHellos.gaps.findLast(([fromMs, untilMs]) => untilMs - fromMs > deadIntervalMs / 2);
  if (gap && context.nowMs - gap[1] < deadIntervalMs)
    evidence.installedInGap = installedWithin(context, ...gap);
  if (iface.bitsPerSecond !== null) evidence.unacknowledged = countOf(neighbor.unacknowledged());
  if (FOLLOWING_CAUSES.includes(cause)) return evidence;
  let ahead = context.input.waiting();
  let wasBusy = false;
  if (cause === 'InactivityTimer') {
    const hellos = ahead.filter((packet) => typeOf(packet) === HELLO && isFrom(neighbor, packet));
    const inTimeMs = inTimeUntilMs(neighbor.deadAtMs, iface.settings.helloIntervalMs);
    const last = hellos.findLast(({ atMs }) => atMs <= inTimeMs);
    if (last) ahead = ahead.slice(0, ahead.indexOf(last));
    evidence.silence = silenceOf(neighbor, hellos, inTimeMs);
    wasBusy = last !== undefined || evidence.silence.dropped > 0;
  }
  evidence.backlog = backlogOf(ahead, context.nowMs);
  if (wasBusy && evidence.backlog.lsas === 0 && evidence.backlog.exchanges.length === 0)
    evidence.installed = installedWithin(context, neighbor.heardAtMs, context.nowMs);
  return evidence;
}
