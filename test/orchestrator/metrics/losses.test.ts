import t from 'tap';
import { simulate } from '../../support/simulate.js';

/** What the log shows: every adjacency that left Full, once, and those of them that were counted. */
async function lossesOf(scenario) {
  const { log, metrics } = await simulate(scenario);
  const down = new Set();
  const fell = [];
  for (const { type, router, neighbor, link, to, loss } of log) {
    const pair = [link ?? 'virtual', ...[router, neighbor].sort()].join(' ');
    if (type !== 'adjacency') continue;
    if (to === 'Full') down.delete(pair);
    else if (!down.has(pair) && down.add(pair))
      fell.push({ link: link ?? 'virtual', counted: loss === true });
  }
  const on = (link) => fell.filter((each) => each.link === link);
  return {
    total: metrics.adjacencyLosses,
    fell: (link) => on(link).length,
    counted: (link) => on(link).filter(({ counted }) => counted).length,
  };
}

const QUICK = { helloInterval: '1s', deadInterval: '4s' };
const pair = (events, ospf = QUICK) => ({
  topology: { routers: ['a', 'b'], links: [['a', 'b']] },
  defaults: { router: { ospf } },
  events,
});
const silence = (at, spell) => ({ at, type: 'link-down', links: ['a-b'], silent: true, for: spell });
/** No Hello gets through, yet the scenario has not cut the link. */
const drown = (at, links = ['a-b']) => ({ at, type: 'link-change', links, loss: '99.999%', for: '10s' });

t.test('a silent cut explains the loss that it causes, though the link is back by then', async (t) => {
  let losses = 0;
  for (let tenth = 0; tenth < 10; tenth++) {
    const { total, fell } = await lossesOf(pair([silence(`${1000 + 100 * tenth}ms`, '3500ms')]));
    t.equal(total, 0);
    losses += fell('a-b');
  }
  t.ok(losses > 0, 'at some phase of the Hellos, it takes four of them');
});

t.test('a cut too short to matter explains nothing that follows it', async (t) => {
  t.equal((await lossesOf(pair([silence('1s', '50ms'), drown('1100ms')]))).total, 1);
  t.equal((await lossesOf(pair([drown('1s'), silence('2s', '50ms')]))).total, 1, 'nor that it falls within');
});

t.test('a change that neighbours need not agree on in Hellos explains nothing', async (t) => {
  const mtu = { at: '1s', type: 'link-change', links: ['a-b'], from: 'a', mtu: 1400, for: '20s' };
  t.equal((await lossesOf(pair([mtu, drown('2s')]))).total, 1);
});

t.test('a change of opaque capability explains the exchanges that it restarts', async (t) => {
  const change = { at: '1s', type: 'router-change', routers: ['a'], ospf: { opaque: false } };
  const { total, fell } = await lossesOf(pair([change]));
  t.same([fell('a-b'), total], [1, 0]);
  t.equal((await lossesOf(pair([change, drown('2s')]))).total, 1, 'and not the next loss');
});

t.test("on a LAN, one router's mismatch explains its own losses alone", async (t) => {
  const { total, fell } = await lossesOf({
    topology: { routers: ['a', 'b', 'c'], lans: [{ name: 'lan', routers: ['a', 'b', 'c'] }] },
    defaults: { router: { ospf: QUICK } },
    events: [
      { at: '1s', type: 'link-change', links: ['lan'], from: 'a', ospf: { deadInterval: '5s' }, for: '40s' },
      { ...drown('15s', ['lan']), from: 'b' },
    ],
  });
  t.same([fell('lan'), total], [3, 1], 'a with b and c, and then b with c');
});

/** The virtual link from a to c goes by b, and could go by d. Its Hellos are far quicker than the real ones. */
const virtual = (events, spare = true) => ({
  topology: {
    routers: ['a', 'b', 'c', 'd', 'x', 'y'],
    links: [
      { ends: ['a', 'b'], area: 1 },
      { ends: ['b', 'c'], area: 1 },
      { ends: ['a', 'd'], area: 1, cost: 50 },
      ...(spare ? [{ ends: ['d', 'c'], area: 1, cost: 50 }] : []),
      ['a', 'x'],
      ['x', 'y'],
    ],
  },
  virtualLinks: [{ ends: ['a', 'c'], area: 1, ospf: QUICK }],
  events,
});

t.test('a virtual link is excused by no event off its path', async (t) => {
  for (const link of [null, 'x-y', 'a-d']) {
    const cut = link ? [{ at: '4s', type: 'link-down', links: [link] }] : [];
    const { total, counted } = await lossesOf(virtual([...cut, drown('5s')]));
    t.same([total, counted('virtual')], [1, 1], `with a cut of ${link ?? 'nothing'}`);
  }
});

t.test('a virtual link is excused by an event on its path', async (t) => {
  const cases = {
    'a cut with no way round': virtual([{ type: 'link-down', links: ['b-c'] }], false),
    'one that has healed before the news arrives': {
      ...virtual([{ type: 'link-down', links: ['b-c'], for: '20ms' }], false),
      defaults: { link: { delay: '100ms' } },
    },
    'a silent cut with a way round': virtual([{ type: 'link-down', links: ['b-c'], silent: true }]),
    'a crash on the way': virtual([{ type: 'router-down', routers: ['b'], for: '1s' }], false),
  };
  for (const [name, scenario] of Object.entries(cases)) {
    const { total, fell } = await lossesOf(scenario);
    t.same([fell('virtual') > 0, total], [true, 0], name);
  }
});

t.test('once a virtual link has found its way round a cut, its losses count again', async (t) => {
  const { counted } = await lossesOf(virtual([{ type: 'link-down', links: ['b-c'] }, drown('1m', ['a-d'])]));
  t.equal(counted('virtual'), 1);
});

t.test('a virtual link that falls with an unexplained adjacency counts too', async (t) => {
  const scenario = virtual([{ type: 'link-down', links: ['d-c'] }, drown('1m', ['b-c'])]);
  const { counted } = await lossesOf({
    ...scenario,
    virtualLinks: [{ ends: ['a', 'c'], area: 1, ospf: { helloInterval: '10s', deadInterval: '40s' } }],
    defaults: { link: { ospf: QUICK } },
  });
  t.same([counted('b-c'), counted('virtual')], [1, 1]);
});
