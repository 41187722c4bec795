import t from 'tap';
import { readExtendedOptions } from '../../../router-image/ospf/wire/lls.js';
import { readDescription, readRequests } from '../../../router-image/ospf/wire/packet.js';
import { lan, row } from '../../support/wires.js';

const requested = (net, name) => net.sent(name, 'request').flatMap(({ bytes }) => readRequests(bytes));
const gracefully = (net, name, awayMs) =>
  net.command(name, { type: 'prepare-restart' }).run(1000).stop(name).run(awayMs).start(name);

t.test(
  'with a backup, only what has changed is fetched, and the rest has aged by the time away',
  async (t) => {
    const restarted = (databaseBackup) => {
      const net = row({ databaseBackup }).converge().inject('a', 100).run(10_000);
      return net.stop('c').run(200_000).inject('a', 3).run(1000).mark().start('c');
    };
    const net = restarted(true);
    t.equal(net.lsas('c', 5)[0].age, 2 + 9 + 201, 'two hops, the time held, and the time away');
    const externalsFetched = (each) =>
      requested(each.run(60_000), 'c').filter(({ type }) => type === 5).length;
    t.same(
      [externalsFetched(net), externalsFetched(restarted(false)), net.externals('c').length],
      [3, 103, 103],
    );
  },
);

t.test('with a backup, a LAN that loses every database keeps its roles and skips the wait', async (t) => {
  const net = lan(['a', 'b', 'c'], { databaseBackup: true })
    .converge()
    .stop('c')
    .run(60_000)
    .start('c')
    .converge();
  for (const name of 'abc') net.command(name, { type: 'lose-database' });
  net.run(25_000);
  t.same(
    [...'abc'].map((name) => net.show(name, 'interfaces')[0].state),
    ['Backup', 'DR', 'DROther'],
  );
  t.same(net.states('c'), ['Full', 'Full']);
});

t.test("RFC 4811 and 4812: a router resynchronises without leaving its neighbours' LSAs", async (t) => {
  const restarted = (outOfBandResync) =>
    row({ outOfBandResync }).converge().stop('b').run(2000).start('b').run(60_000);
  const changesAtA = (net) => net.routeChanges.filter(({ router }) => router === 'a').length;
  const net = restarted(true);
  t.equal(readExtendedOptions(net.sent('b', 'hello')[0].bytes, null), 0x3, 'LR and RS');
  t.equal(readExtendedOptions(net.sent('b', 'hello').at(-1).bytes, null), 0x1);
  t.ok(
    net
      .sent('a', 'hello')
      .some(({ destination }) => destination === net.node('b').config.interfaces[0].address),
  );
  t.same(
    new Set(
      net.packets.filter(({ type }) => type === 'dd').map(({ bytes }) => readDescription(bytes).flags & 0x08),
    ),
    new Set([0x08]),
  );
  t.same([net.eventsOf('a', 'spf'), changesAtA(net), net.states('b')], [[], 0, ['Full', 'Full']]);
  t.ok(changesAtA(restarted(false)) > 0);
});

t.test(
  'RFC 4812: a neighbour that signals a restart and never resynchronises is dropped after the dead interval',
  async (t) => {
    const net = row({ outOfBandResync: true }).converge().drop('b', 'dd').stop('b').start('b').run(50_000);
    t.match(net.losses('a')[0], { cause: 'ResyncTimeout' });
    t.equal(Math.round(net.losses('a')[0].atMs), 40_001);
  },
);

t.test(
  'RFC 3623: a graceful restart changes no route anywhere, though it outlasts the dead interval',
  async (t) => {
    const on = { gracefulRestart: true };
    for (const [net, name] of [
      [row(on), 'b'],
      ...[...'abc'].map((each) => [lan(['a', 'b', 'c'], on), each]),
    ]) {
      net.converge().inject(name, 5).run(10_000);
      const externals = [
        {
          address: 20 * 2 ** 24,
          length: 32,
          count: 5,
          metric: 20,
          metricType: 2,
          forwardingAddress: 0,
          tag: 0,
        },
      ];
      net.node(name).config = { ...net.node(name).config, externals };
      gracefully(net.mark(), name, 60_000).run(70_000);
      t.same(net.routeChanges, [], name);
      t.same(
        [net.count(name, 'gracefulRestart:completed'), net.nodes.flatMap((node) => net.lsas(node.name, 9))],
        [1, []],
      );
    }
  },
);

t.test('RFC 3623 §3.2: help ends with the grace period, or with a change of topology', async (t) => {
  const away = (settings) =>
    row({ gracefulRestart: settings })
      .converge()
      .command('c', { type: 'prepare-restart' })
      .run(1000)
      .stop('c');
  t.equal(
    Math.round(away({ period: '90s' }).run(200_000).losses('b')[0].atMs / 1000),
    89,
    'the LSA was a second old',
  );
  const lossAfterChange = (strict) =>
    Math.round(away({ strict }).run(49_000).setCost('a', 5).run(200_000).losses('b')[0].atMs / 1000);
  t.same([lossAfterChange(true), lossAfterChange(false)], [50, 119]);
});

t.test(
  'RFC 3623 §2.2: with neighbours that do not help it becomes an ordinary restart, and stale routes go',
  async (t) => {
    const net = row({}, { overrides: [{ routers: ['b'], ospf: { gracefulRestart: true } }] })
      .converge()
      .inject('a', '20.0.0.0/24')
      .run(10_000);
    net
      .command('b', { type: 'prepare-restart' })
      .run(1000)
      .stop('b')
      .withdraw('a', '20.0.0.0/24')
      .run(50_000);
    t.same(net.externals('b'), ['20.0.0.0/24']);
    net.start('b').run(40_000);
    t.same(
      [net.externals('b'), net.routeTo('a', 'c').cost, net.count('b', 'gracefulRestart:completed')],
      [[], 20, 0],
    );
  },
);

t.test('a helper that is still loading when the restart ends has a dead interval to finish', async (t) => {
  // `b` learns an external from `c` first, so it is Full with `a` while `a` still has that one to ask for.
  const loading = () => {
    const net = row({ gracefulRestart: { strict: false } }).converge();
    net.command('b', { type: 'prepare-restart' }).run(1000).stop('b').inject('c', 1).run(1000);
    net.drop('a', 'dd').start('b').run(20_000).heal().drop('a', 'request');
    while (net.count('b', 'gracefulRestart:completed') === 0) net.run(100);
    return net.run(1000);
  };
  const removedAtA = (net) => net.routeChanges.filter(({ router, route }) => router === 'a' && !route);

  const net = loading();
  t.same(net.states('a'), ['Loading']);
  net.heal().run(10_000);
  t.same([net.states('a'), removedAtA(net), net.externals('a').length], [['Full'], [], 1]);
  net.stop('b').start('b').run(1000);
  t.not(net.states('a')[0], 'Full', 'the help has ended, so an unannounced restart is noticed');

  const stuck = loading().mark().run(60_000);
  t.equal(Math.round(removedAtA(stuck)[0].atMs / 1000), 39, 'a second of the 40 had gone');
});
