import type { Interface } from '../adjacency/interface.js';
import { tosOf } from '../congestion/marking.js';
import { sendsFirst } from '../congestion/packet-priority.js';
import type { Core } from '../core.js';
import type { OutgoingPacket } from '../host.js';
import { PacketWriter } from '../wire/packet-writer.js';

const VIRTUAL_LINK_TTL = 64;

/** A packet is begun and sent within one job, so all the routers of a simulation can share it. */
const WRITER = new PacketWriter();

/** Holds a job's packets until the job's cost has been paid. */
export class Output {
  readonly writer = WRITER;
  private packets: OutgoingPacket[] = [];
  private urgent = 0;

  constructor(private readonly core: Core) {}

  /** Sends what is in the writer. */
  send(iface: Interface, destination: number, extendedOptions: number | null = null): void {
    const { core } = this;
    const { type } = this.writer;
    const { authenticator, settings } = iface;
    const bytes = this.writer.finish({
      routerId: core.routerId,
      area: iface.area.id,
      authenticator,
      cryptographicSequence: authenticator.digestBytes > 0 ? iface.nextCryptographicSequence() : 0,
      extendedOptions,
    });
    core.meter.chargePacket(iface, bytes);
    core.counters.packetsSent++;
    for (const pacer of iface.pacers) pacer.occupy(bytes.length, core.nowMs);
    const packet: OutgoingPacket = {
      interface: iface.virtual?.through ?? iface.index,
      destination,
      bytes,
      tos: tosOf(core, settings.marking, type),
      ttl: iface.virtual ? VIRTUAL_LINK_TTL : 1,
    };
    if (sendsFirst(iface, type)) this.packets.splice(this.urgent++, 0, packet);
    else this.packets.push(packet);
  }

  release(): void {
    const { packets } = this;
    if (packets.length === 0) return;
    this.packets = [];
    this.urgent = 0;
    for (const packet of packets) this.core.host.send(packet);
  }
}
