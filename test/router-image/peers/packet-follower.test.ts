/** In virtual time, what the packets show of our router is held to what that router reports itself. */

import t from 'tap';
import { isLive, LsaIndex, sequenceOf } from '../../../router-image/peers/observer/lsa-index.js';
import { PacketFollower } from '../../../router-image/peers/observer/packet-follower.js';
import { outlineOf } from '../../../router-image/peers/shared-log.js';
import { lan, pair, wires } from '../../support/wires.js';

const COUNTS = ['packetsSent', 'lsasReceived', 'lsasOriginated', 'retransmissions'];

/** Taps every router of a network that has not run yet. Our router's events stand in for a daemon's log. */
function tapped(net) {
  const index = new LsaIndex();
  const [told, seen] = [[], []];
  const { carry, start } = net;
  const tap = (node) => {
    const { router, config, name } = node;
    node.tap = new PacketFollower(outlineOf(config), index, {
      readByMs: (arrivedMs) => arrivedMs,
      event: () => undefined,
      changed(atMs, change, slot, instance) {
        const id = index.ids[slot] >>> 0;
        if (index.sources[slot].type === 5)
          seen.push([name, change, id, sequenceOf(instance), isLive(instance), atMs]);
      },
    });
    const receive = router.receive.bind(router);
    router.receive = (atMs, iface, source, destination, payload) => {
      node.tap.packet(atMs, iface, false, { source, destination, payload });
      receive(atMs, iface, source, destination, payload);
    };
  };
  net.nodes.forEach(tap);
  net.start = (name) => (start.call(net, name), tap(net.node(name)), net);
  net.carry = (node, packet) => {
    node.tap.packet(net.nowMs, packet.interface, true, {
      destination: packet.destination,
      payload: packet.bytes,
    });
    carry.call(net, node, packet);
  };
  net.onLsa = ({ name }, atMs, change, { type, id, sequence, flushed }) => {
    if (type === 5 && change !== 'removed') told.push([name, change, id, sequence, !flushed, atMs]);
  };
  net.onEvent = (node, { type, atMs, interface: iface, neighborId, to }) => {
    if (type === 'neighbor') node.tap.neighborChanged(atMs, iface, neighborId, to);
  };
  const unacknowledged = (name) =>
    net.node(name).tap.neighbors.reduce((sum, each) => sum + each.unacknowledged(net.nowMs).count, 0);
  const agrees = (t, counts = COUNTS) => {
    for (const { name, tap } of net.nodes) {
      const { counters, lsas } = net.status(name);
      t.has(tap.counters, Object.fromEntries(counts.map((count) => [count, counters[count]])), name);
      t.equal(tap.database.size, lsas, `${name}'s database`);
      t.equal(unacknowledged(name), 0);
    }
  };
  const inOrder = (rows) => rows.map((row) => row.join()).sort();
  net.run(100_000);
  return { net, agrees, unacknowledged, told: () => inOrder(told), seen: () => inOrder(seen) };
}

const square = () => wires({ generate: 'ring', routers: 4 });

t.test(
  'each installation is dated exactly, though a leaf shows it only by a delayed acknowledgement',
  async (t) => {
    const { net, agrees, told, seen } = tapped(wires({ generate: 'line', routers: 3 }));
    net.inject('r1', 50).run(20_000);
    t.equal(told().length, 150);
    t.same(seen(), told());
    agrees(t);
  },
);

t.test('a lost update is unacknowledged, and each repeat is a retransmission', async (t) => {
  const { net, agrees, unacknowledged, told, seen } = tapped(pair());
  net.drop('a', 'update').inject('a', 7).run(12_000);
  // The externals, and the router-LSA that makes it an ASBR. Each is sent again after 5 and 10 s.
  t.equal(unacknowledged('a'), 8);
  t.equal(net.node('a').tap.counters.retransmissions, 16);
  net.heal().run(20_000);
  t.same(seen(), told());
  agrees(t);
});

t.test('on a LAN, so is what the backup sends in place of the designated router', async (t) => {
  const { net, agrees } = tapped(lan(['a', 'b', 'c', 'd'], {}, { priority: { d: 9, c: 5 } }));
  const counted = net.status('c').counters.retransmissions;
  net.drop('d', 'update').inject('a', 5).run(8000).heal().run(20_000);
  t.ok(net.status('c').counters.retransmissions > counted);
  agrees(t);
});

t.test('an answer to a request is no retransmission', async (t) => {
  const { net, agrees } = tapped(square());
  net.inject('r1', 200).run(20_000);
  net.stop('r2');
  net.run(1000).start('r2').run(100_000);
  // It replaces its first router-LSA before any packet has shown that.
  agrees(
    t,
    COUNTS.filter((count) => count !== 'lsasOriginated'),
  );
});

t.test('an LSA that comes back after its flush has gone is followed from its first number', async (t) => {
  const { net, agrees, told, seen } = tapped(square());
  net.inject('r1', '192.0.2.0/24').run(20_000).withdraw('r1', '192.0.2.0/24').run(60_000);
  net.inject('r1', '192.0.2.0/24').run(20_000);
  t.equal(told().length, 12);
  t.same(seen(), told());
  agrees(t);
});

t.test('a refresh is told from a change', async (t) => {
  const { net, told, seen } = tapped(pair());
  net.inject('a', 2).run(2_000_000);
  t.equal(told().filter((row) => row.includes('refreshed')).length, 2);
  t.same(seen(), told());
});

t.test('what a router has dropped without a word shows in its next exchange', async (t) => {
  const { net } = tapped(pair());
  net.inject('a', 9).run(20_000);
  const { tap } = net.node('b');
  t.equal(tap.database.size, 11);
  // Both lose everything, and b's tap is not told.
  for (const name of ['a', 'b']) net.stop(name);
  net.node('a').config.externals = [];
  net.start('a').start('b').node('b').tap = tap;
  net.run(100_000);
  t.equal(tap.database.size, 2);
});
