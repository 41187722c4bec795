import type { HostedRouter } from '../../../router-image/hosted-router.js';
import type { BfdRequest } from '../../../router-image/ospf/bfd/api.js';
import { LineCard } from '../../../router-image/ospf/bfd/line-card.js';
import type { BfdHost, OutgoingPacket } from '../../../router-image/ospf/host.js';
import { Random } from '../../model/random.js';
import type { Datagram } from './frames.js';
import type { Clock, Port, SimEvent } from './port.js';

/** A router's BFD packets, and its line card, which outlives a graceful restart and takes no time over its work. */
export class SimBfd implements BfdHost, SimEvent {
  slot = -1;
  private card: LineCard | null = null;

  constructor(
    private readonly hosted: HostedRouter,
    private readonly ports: readonly Port[],
    private readonly clock: Clock,
    private readonly seed: number,
    private readonly wakeRouter: () => void,
  ) {}

  send({ interface: index, destination, bytes, tos, ttl }: OutgoingPacket): void {
    const port = this.ports[index];
    const source = port.address;
    port.send({
      source,
      destination,
      gateway: destination,
      tos,
      ttl,
      id: 0,
      bytes,
      reassembly: null,
      isBfd: true,
    });
  }

  offload(request: BfdRequest): void {
    (this.card ??= this.makeCard()).request(this.clock.nowMs, request);
    this.schedule(this.card);
  }

  arrive({ index }: Port, { source, destination }: Datagram, bytes: Buffer): void {
    const { card, clock } = this;
    if (this.hosted.receiveBfd(clock.nowMs, index, source, destination, bytes)) return this.wakeRouter();
    if (!card) return;
    card.receive(clock.nowMs, index, source, destination, bytes);
    this.schedule(card);
  }

  fire(): void {
    const card = this.card as LineCard;
    card.step(this.clock.nowMs);
    this.schedule(card);
  }

  private schedule({ dueMs }: LineCard): void {
    const { agenda, nowMs } = this.clock;
    if (dueMs !== agenda.keyOf(this)) agenda.put(this, Math.max(dueMs, nowMs));
  }

  private makeCard(): LineCard {
    const random = new Random(this.seed, 'line card');
    return new LineCard({
      random: () => random.fraction(),
      send: (packet) => this.send(packet),
      notify: (notice) => {
        this.hosted.router?.bfdChanged(this.clock.nowMs, notice);
        this.wakeRouter();
      },
    });
  }
}
