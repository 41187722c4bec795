import type { Heard } from '../../../router-image/listener/config.js';
import { Listener } from '../../../router-image/listener/listener.js';
import { ALL_SPF_ROUTERS } from '../../../router-image/ospf/address.js';
import type { Impairment, PlannedMonitor } from '../../model/plan.js';
import { Random } from '../../model/random.js';
import type { Datagram } from './frames.js';
import { Port } from './port.js';
import type { Clock, PortConfig, PortOwner, Segment } from './port.js';

const UNIMPAIRED: Impairment = {
  delayMs: 0,
  jitterMs: 0,
  loss: 0,
  duplicate: 0,
  reorder: 0,
  corrupt: 0,
  bitsPerSecond: null,
  blocked: false,
};
const INTERNETWORK_CONTROL = 0xc0;

/** A listener on a port of its own, which takes no time over its work. */
export class SimListener implements PortOwner {
  readonly listener: Listener;
  private readonly config: PortConfig;

  constructor(
    { name, listener: config }: PlannedMonitor,
    segment: Segment,
    private readonly clock: Clock,
    pass: (heard: Heard) => void,
  ) {
    const source = config.mode === 'partial' ? config.address : 0;
    const end = { router: -1, interface: 0, impairment: UNIMPAIRED, carrier: true };
    this.config = { address: source, mtu: Infinity, settings: { mechanisms: {} } };
    const port = new Port(end, () => new Random(0, name), this, segment, clock);
    port.promiscuous = config.mode === 'tap';
    segment.ports.push(port);
    const envelope = {
      source,
      destination: ALL_SPF_ROUTERS,
      gateway: ALL_SPF_ROUTERS,
      tos: INTERNETWORK_CONTROL,
      ttl: 1,
      id: 0,
    };
    this.listener = new Listener(config, {
      pass,
      send: (bytes) => port.send({ ...envelope, bytes, reassembly: null }),
    });
  }

  interfaceOf(): PortConfig {
    return this.config;
  }

  arrive(_: Port, { source, destination, isBfd }: Datagram, bytes: Buffer): void {
    if (!isBfd) this.listener.receive(this.clock.nowMs, source, destination, bytes);
  }
}
