/** RFC 2328 §11.1: discard routes for active area ranges. */

import t from 'tap';
import { parsePrefix } from '../../../router-image/ospf/address.js';
import { simulate } from '../../support/simulate.js';
import { wires } from '../../support/wires.js';

const RANGE = '172.20.0.0/16';
const DISCARD = { cost: 0, via: [], discard: true };
const addressOf = (text) => parsePrefix(`${text}/32`).address;

/** Two routers inside area 1, its border, and a gateway that advertises a default route. */
function campus({ ranges = [RANGE], type = 'normal', east = {}, gateway = {}, ...rest } = {}) {
  return {
    topology: {
      routers: [
        { name: 'east', prefixes: ['172.20.1.0/24'], ...east },
        { name: 'west', prefixes: ['172.20.2.0/24'] },
        'border',
        { name: 'gateway', externals: ['0.0.0.0/0'], ...gateway },
      ],
      links: [
        { name: 'east', ends: ['east', 'border'], area: 1 },
        { name: 'west', ends: ['west', 'border'], area: 1 },
        { name: 'uplink', ends: ['border', 'gateway'] },
      ],
    },
    areas: [{ id: 1, type, ranges }],
    ...rest,
  };
}

function wired(options) {
  const { topology, areas } = campus(options);
  return wires(topology, {}, { areas }).converge();
}

/** Each run also has the independent checker agree with every table. */
async function converged(t, scenario) {
  const run = await simulate(scenario);
  t.same([run.metrics.converged, run.result.notConverged], [true, []]);
  return run;
}

const cut = (...links) => ({ events: [{ at: '1s', type: 'link-down', links }] });

t.test('a packet for a dead address in a range stops at the border, and is not sent back', async (t) => {
  const net = wired().carrier('east', false).run(10_000);
  const hops = (name, address) => net.node(name).router.lookup(addressOf(address)).nextHops.length;
  t.equal(hops('gateway', '172.20.1.1'), 1, 'the summary still draws it to the border');
  t.equal(hops('border', '172.20.1.1'), 0);
  t.equal(hops('border', '172.20.2.1'), 1, 'a live member is a longer match');
  t.equal(hops('border', '172.21.0.1'), 1, 'what is outside the range follows the default');
  t.has(
    net.show('border', 'routes').find(({ prefix }) => prefix === RANGE),
    { type: 'inter-area', via: 'discard' },
  );
});

for (const type of ['normal', 'stub', 'totally-stubby', 'nssa', 'totally-nssa']) {
  t.test(`only the border of a ${type} area has the discard route`, async (t) => {
    const { routes } = await converged(t, campus({ type, ...cut('east') }));
    t.strictSame(routes('border')[RANGE], DISCARD);
    t.strictSame(routes('gateway')[RANGE], { cost: 20, via: ['border'] });
    t.equal(routes('west')[RANGE], undefined);
  });
}

t.test('it goes with the last member, and when the router stops being a border', async (t) => {
  const net = wired();
  t.ok(net.route('border', RANGE));
  t.notOk(net.carrier('east', false).carrier('west', false).run(20_000).route('border', RANGE));
  t.ok(net.carrier('west', true).run(60_000).route('border', RANGE));
  const inside = campus(cut('uplink'));
  inside.topology.routers[2] = { name: 'border', area: 1 };
  t.equal((await converged(t, inside)).routes('border')[RANGE], undefined);
});

t.test('a hidden range has one too, which is advertised nowhere', async (t) => {
  const { routes } = await converged(t, campus({ ranges: [{ prefix: RANGE, advertise: false }] }));
  t.strictSame([routes('border')[RANGE], routes('gateway')[RANGE]], [DISCARD, undefined]);
});

t.test('a network that is the whole range keeps its route, and leaves a discard route behind', async (t) => {
  const east = { prefixes: [RANGE] };
  t.same((await converged(t, campus({ east }))).routes('border')[RANGE].via, ['east']);
  t.strictSame((await converged(t, campus({ east, ...cut('east') }))).routes('border')[RANGE], DISCARD);
});

t.test('as an inter-area path, it beats an external for the same prefix', async (t) => {
  const { routes } = await converged(t, campus({ gateway: { externals: [RANGE] } }));
  t.strictSame(routes('border')[RANGE], DISCARD);
});

t.test("an NSSA's external that it beats is not translated, and the next prefix is", async (t) => {
  const east = { externals: [{ prefix: '172.19.0.0/16', count: 3 }] };
  const ranges = [{ prefix: RANGE, advertise: false }];
  const held = (await converged(t, campus({ type: 'nssa', ranges, east }))).routes('gateway');
  t.same(
    [19, 20, 21].map((byte) => `172.${byte}.0.0/16` in held),
    [true, false, true],
  );
});

t.test('a forwarding address whose best match is a discard route is unreachable', async (t) => {
  const externals = [{ prefix: '198.51.100.0/24', forwardingAddress: '172.20.9.9' }];
  const scenario = campus({ east: { externals }, gateway: { prefixes: ['172.16.0.0/12'] } });
  t.equal((await converged(t, scenario)).routes('border')['198.51.100.0/24'], undefined);
});

t.test('a change of configuration that keeps the range does not disturb its route', async (t) => {
  const net = wired();
  net.reconfigure('border', (config) => ({ ...config })).run(10_000);
  t.same(net.routeChanges, []);
  const withoutRanges = (config) => ({
    ...config,
    areas: config.areas.map((area) => ({ ...area, ranges: [] })),
  });
  t.notOk(net.reconfigure('border', withoutRanges).run(10_000).route('border', RANGE));
});

t.test('in a split area, pairs that a range hides are cut off, and do not loop', async (t) => {
  const { rows } = await converged(t, {
    topology: {
      routers: [
        { name: 'near', routerId: '172.20.0.1' },
        { name: 'far', routerId: '172.20.0.2' },
        'left',
        'right',
        { name: 'core', externals: ['0.0.0.0/0'] },
      ],
      links: [
        { ends: ['near', 'far'], area: 1 },
        { ends: ['near', 'left'], area: 1 },
        { ends: ['far', 'right'], area: 1 },
        ['left', 'core'],
        { ends: ['right', 'core'], cost: 50 },
      ],
    },
    areas: [{ id: 1, ranges: [RANGE] }],
    ...cut('near-far'),
  });
  // Toward `far`, the packets of near, left and core end at left. Toward `near`, those of far and right end at right.
  t.has(rows.at(-1), { pairsCutOff: 5, pairsLooping: 0 });
});
