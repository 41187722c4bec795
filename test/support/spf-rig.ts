/** One router, whose database is written directly, to run SPF on any graph with no flooding. */

import { configure } from '../../router-image/ospf/configure.js';
import { Neighbor } from '../../router-image/ospf/adjacency/neighbor.js';
import { Instance } from '../../router-image/ospf/instance.js';
import { DEFAULT_SETTINGS } from '../../router-image/ospf/settings.js';
import { encodeBody } from '../../router-image/ospf/wire/lsa-body.js';
import { buildLsa } from '../../router-image/ospf/wire/lsa.js';
import { step } from '../../router-image/ospf/processor.js';

const idOf = (router) => 0x01000001 + router;
const addressOf = (link, end) => 0x0a000001 + link * 8 + end;
const NEVER_MS = 1e9;

/** `members` lists the routers of each link: two for point-to-point, more for a LAN. Router 0 is the root. */
export class SpfRig {
  routes = new Map();
  lastRun = null;
  nowMs = 0;

  constructor(members, incrementalSpf, costOf = () => 1) {
    this.members = members;
    this.costs = members.map((routers, link) => routers.map(() => costOf(link)));
    this.linksOf = [];
    members.forEach((routers, link) => routers.forEach((router) => (this.linksOf[router] ??= []).push(link)));
    const spfThrottle = { startMs: 0, incrementMs: 0, maxMs: 0 };
    const settings = {
      ...DEFAULT_SETTINGS,
      incrementalSpf,
      spfThrottle,
      helloIntervalMs: NEVER_MS,
      deadIntervalMs: NEVER_MS,
    };
    this.own = this.linksOf[0] ?? [];
    const interfaces = this.own.map((link) => ({
      name: 'eth',
      address: addressOf(link, members[link].indexOf(0)),
      prefixLength: 29,
      area: 0,
      type: members[link].length > 2 ? 'broadcast' : 'point-to-point',
      cost: 1,
      priority: 0,
      mtu: 1500,
      bitsPerSecond: null,
      settings,
    }));
    const stubs = [{ address: idOf(0), length: 32, count: 1, area: 0, cost: 0 }];
    const config = {
      routerId: idOf(0),
      seed: 1,
      interfaces,
      areas: [],
      virtualLinks: [],
      stubs,
      externals: [],
      settings,
    };
    const host = {
      send: () => undefined,
      lsa: () => undefined,
      event: (event) => event.type === 'spf' && (this.lastRun = event),
      route: (_, address, length, route) => this.routes.set(address * 64 + length, route),
    };
    this.instance = new Instance(config, [], host, { reasons: {} }, 0);
    configure(
      this.instance,
      config,
      interfaces.map(() => true),
    );
    this.own.forEach((link, index) => {
      const iface = this.instance.interfaces.all[index];
      const end = this.leaderOf(link);
      iface.designated = iface.isShared ? addressOf(link, end) : 0;
      new Neighbor(this.instance, iface, idOf(members[link][end]), addressOf(link, end));
    });
    this.linksOf.forEach((_, router) => this.describe(router));
    members.forEach((_, link) => this.describeLan(link));
    this.settle();
  }

  /** The first end that is not the root's: a LAN's designated router. */
  leaderOf = (link) => Number(this.members[link][0] === 0);

  /** Null takes that end off the link. */
  setCost(link, end, cost) {
    const at = end % this.members[link].length;
    this.costs[link][at] = cost;
    this.describe(this.members[link][at]);
    if (end % 2 === 0) this.describeLan(link);
    return this;
  }

  settle() {
    this.nowMs++;
    while (step(this.instance, this.nowMs) <= this.nowMs);
    return this;
  }

  table() {
    return JSON.stringify([...this.routes].filter(([, route]) => route).sort(([a], [b]) => a - b));
  }

  describe(router) {
    const links = this.linksOf[router].flatMap((link, index) => {
      const routers = this.members[link];
      const end = routers.indexOf(router);
      const metric = this.costs[link][end];
      if (router === 0) {
        const iface = this.instance.interfaces.all[index];
        iface.cost = metric ?? 1;
        iface.neighbors[0].advertised = metric !== null;
        this.instance.routing.rootChanged(iface.area);
      }
      const [type, id] =
        routers.length > 2 ? [2, addressOf(link, this.leaderOf(link))] : [1, idOf(routers[1 - end])];
      return metric === null ? [] : [{ type, id, data: addressOf(link, end), metric }];
    });
    links.push({ type: 3, id: idOf(router), data: 0xffffffff, metric: 0 });
    if (router !== 0) this.install(1, idOf(router), idOf(router), { kind: 'router', flags: 0, links });
  }

  describeLan(link) {
    const all = this.members[link];
    if (all.length === 2) return;
    const routers = all
      .filter((_, end) => end === this.leaderOf(link) || this.costs[link][end] !== null)
      .map(idOf);
    this.install(2, addressOf(link, this.leaderOf(link)), idOf(all[this.leaderOf(link)]), {
      kind: 'network',
      mask: 0xfffffff8,
      routers,
    });
  }

  install(type, id, advertisingRouter, body) {
    const { store } = this.instance.areas.get(0);
    const bytes = buildLsa(
      { age: 0, options: 2, type, id, advertisingRouter, sequence: 1 },
      encodeBody(body),
    );
    this.instance.database.install(
      store,
      store.lsas.get(type, id, advertisingRouter),
      bytes,
      0,
      'installed',
      0,
    );
  }
}
