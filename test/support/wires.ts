/** Routers joined by bare wires in virtual time, with every packet in view and open to being dropped or forged. */

import { MECHANISMS } from '../../router-image/mechanisms/index.js';
import { formatPrefix, parsePrefix } from '../../router-image/ospf/address.js';
import { NO_COSTS } from '../../router-image/ospf/costs.js';
import { Router } from '../../router-image/ospf/router.js';
import { Authenticator } from '../../router-image/ospf/wire/authentication.js';
import { encodeBody } from '../../router-image/ospf/wire/lsa-body.js';
import { buildLsa, readLsaHeader } from '../../router-image/ospf/wire/lsa.js';
import { PacketWriter } from '../../router-image/ospf/wire/packet-writer.js';
import { lsaOffsets, readLsaHeaders } from '../../router-image/ospf/wire/packet.js';
import { Heap } from '../../router-image/ospf/work/heap.js';
import { planOf } from './plans.js';

const TYPES = ['', 'hello', 'dd', 'request', 'update', 'ack'];
const DELAY_MS = 1;
export const FIRST_SEQUENCE = -0x7fffffff;
export const FIRST_EXTERNAL = 20 * 2 ** 24;
const PLAIN = { metric: 20, metricType: 2, forwardingAddress: 0, tag: 0 };

function headersIn(bytes) {
  if (bytes[1] === 4) return lsaOffsets(bytes).map((at) => readLsaHeader(bytes, at));
  return bytes[1] === 2 || bytes[1] === 5 ? readLsaHeaders(bytes) : [];
}

export const gaps = (times) => times.slice(1).map((time, index) => Math.round(time - times[index]));

/** An external LSA, as another router would make it. */
export function externalLsa(
  advertisingRouter,
  { id = FIRST_EXTERNAL, sequence = FIRST_SEQUENCE, age = 1, tag = 0 } = {},
) {
  const body = encodeBody({ kind: 'external', mask: 0xffffffff, ...PLAIN, tag });
  return buildLsa({ age, options: 2, type: 5, id, advertisingRouter, sequence }, body);
}

class Wires {
  nowMs = 0;
  /** Since the last `mark`, and timed from it. Dropped packets are here too. */
  packets = [];
  events = [];
  routeChanges = [];
  markMs = 0;
  filters = new Set();
  agenda = new Heap();
  injected = 0;

  constructor(scenario) {
    this.plan = planOf(scenario);
    this.nodes = this.plan.routers.map(({ name, config }, index) => {
      const linkOf = (_, at) =>
        this.plan.links.find(({ ends }) => ends.some((end) => end.router === index && end.interface === at));
      const links = config.interfaces.map(linkOf);
      return {
        name,
        index,
        config,
        links,
        carrier: links.map(() => true),
        routes: new Map(),
        dueMs: Infinity,
      };
    });
    for (const { name } of this.nodes) this.start(name);
  }

  node = (name) => this.nodes.find((node) => node.name === name);
  id = (name) => this.node(name).config.routerId;
  status = (name) => this.node(name).router.takeStatus();
  count = (name, reason) => this.status(name).counters.reasons[reason] ?? 0;
  show = (name, topic) => this.node(name).router.inspect(this.nowMs, topic);
  states = (name) => this.show(name, 'neighbors').map(({ state }) => state);
  lsas = (name, type) => this.show(name, 'database').filter((row) => row.type === type);
  route = (name, prefix) => this.node(name).routes.get(prefix);
  routeTo = (name, other) => this.route(name, formatPrefix({ address: this.id(other), length: 32 }));
  externals = (name) =>
    [...this.node(name).routes]
      .filter(([, { type }]) => type.startsWith('ext'))
      .map(([key]) => key)
      .sort();
  sent = (name, type) => this.packets.filter((packet) => packet.from === name && packet.type === type);
  eventsOf = (name, type) => this.events.filter((event) => event.router === name && event.type === type);
  losses = (name) => this.eventsOf(name, 'neighbor').filter(({ from }) => from === 'Full');

  /** When each LSA of a type went out in an update. */
  lsaTimes = (name, type = 5) =>
    this.sent(name, 'update').flatMap(({ atMs, lsas }) =>
      lsas.filter((lsa) => lsa.type === type).map(() => atMs),
    );

  mark() {
    Object.assign(this, { markMs: this.nowMs, packets: [], events: [], routeChanges: [] });
    return this;
  }

  run(ms) {
    const untilMs = this.nowMs + ms;
    while (this.agenda.leastKey <= untilMs) {
      this.nowMs = Math.max(this.nowMs, this.agenda.leastKey);
      this.agenda.pop()();
    }
    this.nowMs = untilMs;
    for (const { router } of this.nodes) router?.checkInvariants();
    return this;
  }

  /** Long enough for an election and for every timer of the cold start to have run out. */
  converge = () => this.run(100_000).mark();

  start(name, edit = (config) => config) {
    const node = this.node(name);
    node.config = edit(node.config);
    const host = {
      send: (packet) => this.carry(node, packet),
      lsa: (...change) => this.onLsa?.(node, ...change),
      event: (event) => {
        this.events.push({ ...event, router: name, atMs: event.atMs - this.markMs });
        this.onEvent?.(node, event);
      },
      route: (atMs, address, length, route) => {
        const prefix = formatPrefix({ address, length });
        this.routeChanges.push({ router: name, prefix, route, atMs: atMs - this.markMs });
        if (route) node.routes.set(prefix, route);
        else node.routes.delete(prefix);
      },
    };
    node.router = new Router(node.config, MECHANISMS, host, this.nowMs, {
      carrier: node.carrier,
      saved: node.saved,
    });
    return this.wake(node);
  }

  stop(name) {
    const node = this.node(name);
    node.saved = node.router.save(this.nowMs);
    node.router = null;
    if (!node.saved?.graceful) node.routes.clear();
    return this;
  }

  command(name, command) {
    this.node(name).router.command(this.nowMs, command);
    return this.wake(this.node(name));
  }

  reconfigure(name, edit) {
    const node = this.node(name);
    node.config = edit(node.config);
    return this.command(name, { type: 'reconfigure', config: node.config });
  }

  setCost(name, cost) {
    return this.reconfigure(name, (config) => ({
      ...config,
      interfaces: config.interfaces.map((each) => ({ ...each, cost })),
    }));
  }

  slow(name, costs) {
    this.node(name).router.setCosts({ ...NO_COSTS, ...costs });
    return this;
  }

  /** A prefix, or so many new ones. */
  inject(name, what) {
    const range =
      typeof what === 'string'
        ? { ...parsePrefix(what), count: 1 }
        : { address: FIRST_EXTERNAL + this.injected, length: 32, count: what };
    this.injected += range.count;
    return this.command(name, { type: 'add-externals', ranges: [{ ...range, ...PLAIN }] });
  }

  withdraw(name, prefix) {
    return this.command(name, { type: 'withdraw-externals', ranges: [{ ...parsePrefix(prefix), count: 1 }] });
  }

  carrier(linkName, up) {
    for (const end of this.plan.links.find(({ name }) => name === linkName).ends) {
      const node = this.nodes[end.router];
      node.carrier[end.interface] = up;
      node.router?.carrier(this.nowMs, end.interface, up);
      this.wake(node);
    }
    return this;
  }

  drop(name, type, also = () => true) {
    this.filters.add(
      (packet) => packet.from === name && (type === 'all' || packet.type === type) && also(packet),
    );
    return this;
  }

  heal() {
    this.filters.clear();
    return this;
  }

  /** Raw bytes, as if `from` had sent them on its first interface. */
  forge(from, bytes, source = undefined) {
    this.deliver(this.node(from), { interface: 0, destination: 0xe0000005, bytes }, source);
    return this;
  }

  /** Finishes what `write` puts in a writer, as a packet of that router's. */
  packetOf(from, write, routerId = this.id(from)) {
    const writer = new PacketWriter();
    write(writer);
    const [{ area, settings }] = this.node(from).config.interfaces;
    const authenticator = new Authenticator(settings.authentication);
    return writer.finish({ routerId, area, authenticator, cryptographicSequence: 0, extendedOptions: null });
  }

  forgeUpdate(from, ...lsas) {
    const write = (writer) => {
      writer.begin(4);
      for (const lsa of lsas) writer.lsa(lsa, 0, lsa.length, lsa.readUInt16BE(0));
    };
    return this.forge(from, this.packetOf(from, write));
  }

  wake(node, dueMs = this.nowMs) {
    node.dueMs = dueMs;
    this.agenda.push(dueMs, () => {
      if (node.dueMs === dueMs && node.router)
        this.wake(node, Math.max(this.nowMs, node.router.step(this.nowMs)));
    });
    return this;
  }

  carry(node, packet) {
    const { bytes } = packet;
    const link = node.links[packet.interface].name;
    const seen = {
      ...packet,
      from: node.name,
      link,
      type: TYPES[bytes[1]],
      atMs: this.nowMs - this.markMs,
      lsas: headersIn(bytes),
    };
    this.packets.push(seen);
    if (![...this.filters].some((drops) => drops(seen))) this.deliver(node, packet);
  }

  deliver(node, { interface: index, destination, bytes }, source = node.config.interfaces[index].address) {
    for (const end of node.links[index].ends) {
      const to = this.nodes[end.router];
      if (
        to === node ||
        (destination < 0xe0000000 && destination !== to.config.interfaces[end.interface].address)
      )
        continue;
      this.agenda.push(this.nowMs + DELAY_MS, () => {
        to.router?.receive(this.nowMs, end.interface, source, destination, bytes);
        this.wake(to);
      });
    }
  }
}

export const wires = (topology, ospf = {}, more = {}) =>
  new Wires({ topology, defaults: { router: { ospf } }, ...more });

/** `a` and `b`, on one link. */
export const pair = (ospf = {}, link = {}, more = {}) =>
  wires({ routers: ['a', 'b'], links: [{ ends: ['a', 'b'], ...link }] }, ospf, more);

/** `a`, `b` and `c` in a row. */
export const row = (ospf = {}, more = {}) =>
  wires(
    {
      routers: ['a', 'b', 'c'],
      links: [
        ['a', 'b'],
        ['b', 'c'],
      ],
    },
    ospf,
    more,
  );

export const lan = (routers, ospf = {}, settings = {}) =>
  wires({ routers, lans: [{ name: 'lan', routers, ...settings }] }, ospf);
