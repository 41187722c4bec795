import type { InterfaceData } from '../adjacency/structures.js';
import type { Context } from '../context.js';
import type { OutgoingPacket } from '../host.js';
import { PacketWriter } from '../wire/packet-writer.js';

const VIRTUAL_LINK_TTL = 64;
/** RFC 2328 A.1: precedence 6. */
const INTERNETWORK_CONTROL = 0xc0;

/** A packet is begun and sent within one job, so all the routers of a simulation can share it. */
const WRITER = new PacketWriter();

export interface OutputContext extends Context {
  readonly output: Output;
}

export function typeOfService({ hooks }: Context, iface: InterfaceData, type: number): number {
  let tos = INTERNETWORK_CONTROL;
  for (const hook of hooks.typeOfService) tos = hook(iface, type) ?? tos;
  return tos;
}

/** Holds a job's packets until the job's cost has been paid. */
export class Output {
  readonly writer = WRITER;
  private packets: OutgoingPacket[] = [];
  private urgent = 0;

  constructor(private readonly context: Context) {}

  /** Sends what is in the writer. */
  send(iface: InterfaceData, destination: number, extendedOptions: number | null = null): void {
    const { context } = this;
    const { hooks } = context;
    const { type } = this.writer;
    const bytes = this.writer.finish({
      routerId: context.routerId,
      area: iface.area.id,
      authenticator: iface.authenticator,
      cryptographicSequence: iface.isSigned ? iface.nextCryptographicSequence() : 0,
      extendedOptions,
    });
    context.meter.chargePacket(iface.area.store, bytes);
    context.counters.packetsSent++;
    for (const hook of hooks.packetSent) hook(iface, bytes.length);
    const packet: OutgoingPacket = {
      interface: iface.virtual?.through ?? iface.index,
      destination,
      bytes,
      tos: typeOfService(context, iface, type),
      ttl: iface.virtual ? VIRTUAL_LINK_TTL : 1,
    };
    let isUrgent = false;
    for (const hook of hooks.sendsFirst) isUrgent ||= hook(iface, type);
    if (isUrgent) this.packets.splice(this.urgent++, 0, packet);
    else this.packets.push(packet);
  }

  release(): void {
    const { packets } = this;
    if (packets.length === 0) return;
    this.packets = [];
    this.urgent = 0;
    for (const packet of packets) this.context.host.send(packet);
  }
}
