import t from 'tap';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { decodeRouterBody } from '../../../router-image/ospf/wire/lsa-body.js';
import { simulate } from '../../support/simulate.js';

const pair = (link, rest = {}) => ({
  topology: { routers: ['a', 'b'], links: [{ ends: ['a', 'b'], ...link }] },
  ...rest,
});

for (const coldStart of ['full', 'skip']) {
  t.test(`unnumbered links carry routes, and add no prefix (${coldStart} start)`, async (t) => {
    let links;
    const beforeStop = async ({ nodes }) => {
      const { database, routerId } = nodes[0].hosted.router.instance;
      const own = [...database.all()].find(({ id }) => id === routerId);
      links = decodeRouterBody(own.data, own.at).links.map(({ type, data, metric }) => [type, data, metric]);
    };
    const { metrics, routes } = await simulate(
      {
        coldStart,
        topology: { routers: ['a', 'b', 'c'], links: ['ab', 'ab', 'bc'].map((ends) => [...ends]) },
        defaults: { link: { unnumbered: true } },
      },
      { beforeStop },
    );
    t.ok(metrics.converged);
    t.same(Object.keys(routes('a')), ['10.255.0.1/32', '10.255.0.2/32', '10.255.0.3/32']);
    t.match(routes('a')['10.255.0.3/32'], { cost: 20, via: ['b'] });
    const expected = [
      [1, 1, 10],
      [1, 2, 10],
      [3, 0xffffffff, 0],
    ];
    t.same(links, expected, 'RFC 2328 §12.4.1.1: the Link Data is the ifIndex');
  });
}

t.test('the default passes over LANs and links with a subnet, also when the run is repeated', async (t) => {
  const { plan, resolved } = loadScenarioObject({
    topology: {
      routers: ['a', 'b'],
      links: [['a', 'b'], { ends: ['a', 'b'], subnet: '192.0.2.0/31' }],
      lans: [{ routers: ['a', 'b'] }],
    },
    overrides: [{ links: 'all', unnumbered: true }],
  });
  const { interfaces } = plan.routers[0].config;
  t.same(
    interfaces.map(({ prefixLength }) => prefixLength),
    [32, 31, 24],
  );
  t.same(loadScenarioObject(resolved).plan.routers[0].config.interfaces, interfaces);
});

t.test('what cannot be unnumbered is refused', async (t) => {
  const on = { unnumbered: true };
  const event = (settings) => ({ events: [{ type: 'link-change', links: 'all', ...settings }] });
  for (const [scenario, message] of [
    [pair({ ...on, subnet: '192.0.2.0/30' }), /unnumbered: an "unnumbered" link has no "subnet"/],
    [pair({ unnumbered: { a: true } }), /only "a" has "a-b" "unnumbered"/],
    [pair({ ...on, networkType: 'broadcast' }), /networkType: "a-b" is unnumbered/],
    [pair(on, event({ networkType: 'broadcast' })), /events\[0\].networkType: "a-b" is unnumbered/],
    [pair({}, event(on)), /events\[0\].*unnumbered/],
    [pair({ ...on, area: 1 }, { virtualLinks: [{ ends: ['a', 'b'], area: 1 }] }), /ends a virtual link/],
    [{ topology: { routers: ['a', 'b'], lans: [{ routers: ['a', 'b'], ...on }] } }, /a LAN needs a subnet/],
  ])
    t.throws(() => loadScenarioObject(scenario), message);
});
