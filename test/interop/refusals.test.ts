import t from 'tap';
import { loadScenarioObject } from '../../orchestrator/planner/load.js';
import { birdConfig } from '../../router-image/peers/bird/config.js';
import { frrStatements } from '../../router-image/peers/frr/config.js';
import { planOf } from '../support/plans.js';
import { areas, changes, mixed, network, virtualLink } from './networks.js';

const pair = (name, settings = {}, rest = {}, link = {}) =>
  network(['o', name], { links: [{ ends: ['o', name], ...link }] }, rest, { [name]: settings });
const keyed = (key, type = 'md5') => ({ ospf: { authentication: { type, key } } });
const event = (fields) => ({ events: [{ at: '1s', ...fields }] });

t.test('what a peer cannot honour is an error that points at it', async (t) => {
  const cases = [
    [
      pair('f', { profile: 'tuned' }),
      /routers\[1\]\.profile: FRR lacks the mechanisms of the profile "tuned"/,
    ],
    [pair('b', { ospf: { lsaGap: true } }), /routers\[1\]\.ospf\.lsaGap: BIRD has no setting for "lsaGap"/],
    [
      pair('b', {}, {}, { ospf: { packetPriority: 'hello' } }),
      /links\[0\]\.ospf\.packetPriority: BIRD has no/,
    ],
    [pair('b', { ospf: { minLsInterval: '1s' } }), /minLsInterval: BIRD has no/],
    [pair('b', { ospf: { helloInterval: '500ms' } }), /helloInterval: .* BIRD takes whole seconds/],
    [pair('f', { ospf: { helloInterval: '500ms' } }), /helloInterval: .* FRR takes .* "deadInterval" of 1 s/],
    [pair('f', { processing: '2003' }), /processing: FRR takes the time/],
    [
      pair('f', keyed('k', 'hmac-sha1')),
      /authentication: .* FRR takes "none", "simple", "md5" or "hmac-sha256"/,
    ],
    [
      pair('b', {}, { areas: [{ id: 1, type: 'stub', defaultCost: 0 }] }, { area: 1 }),
      /areas\[0\]\.defaultCost: BIRD takes a "defaultCost" from 1/,
    ],
    [pair('f', {}, {}, { ospf: { gracefulRestart: true } }), /one "gracefulRestart" for the whole router/],
    [pair('b', {}, {}, { networkType: 'point-to-multipoint' }), /networkType: BIRD hears no multicast/],
    [pair('f', { prefixes: ['192.0.2.0/24'] }), /prefixes: FRR advertises only a \/32 at cost 0/],
    [pair('b', {}, event({ type: 'refresh' })), /events\[0\]: BIRD cannot be told to refresh/],
    [
      pair('f', {}, event({ type: 'router-change', routers: 'all', profile: 'priority' })),
      /events\[0\]\.profile: FRR lacks/,
    ],
    [
      pair('b', {}, event({ type: 'inject-externals', routers: ['b'], forwardingAddress: '10.0.0.1' })),
      /BIRD chooses its own/,
    ],
    [
      pair(
        'f',
        { externals: ['192.0.2.0/24'] },
        event({ type: 'inject-externals', routers: ['o'], prefixes: ['192.0.2.0/24'] }),
      ),
      /"o" and "f" both have the external 192\.0\.2\.0\/24/,
    ],
  ];
  for (const [scenario, message] of cases)
    t.throws(() => planOf(scenario), { name: 'InputError', message }, String(message));
});

t.test('a mechanism for our end alone is no error', async (t) => {
  const { routers } = planOf(
    pair('b', {}, {}, { ends: [{ router: 'o', ospf: { packetPriority: 'hello' } }, 'b'] }),
  );
  t.same(
    routers.map(({ config }) => config.interfaces[0].settings.mechanisms.packetPriority),
    ['hello', undefined],
  );
});

t.test("a run's scenario.json, in which every default is spelt out, is taken again", async (t) => {
  for (const scenario of [mixed('tuned'), changes('f'), changes('b'), areas('o')]) {
    const { plan, resolved } = loadScenarioObject(scenario);
    t.equal(planOf(resolved).actions.length, plan.actions.length);
  }
});

t.test("a peer's known faults are warned of", async (t) => {
  const warnings = (scenario) => loadScenarioObject(scenario).warnings.join('\n');
  t.match(warnings(virtualLink('f', 'o')), /type-4 LSAs/);
  t.equal(warnings(virtualLink('b', 'o')), '');
  t.equal(warnings(areas('o')), '');
});

t.test('a setting that FRR accepts, and may not honour, is warned of at its place', async (t) => {
  for (const [settings, expected] of [
    [{ ospf: { minLsArrival: '5s', minLsInterval: '5s' } }, []],
    [{ ospf: { minLsArrival: '5001ms' } }, [/ospf\.minLsArrival: from version 10, FRR cuts/]],
    [{ ospf: { minLsInterval: '2s' } }, [/ospf\.minLsInterval: FRR applies "minLsInterval" only to opaque/]],
    [keyed('k', 'hmac-sha256'), [/ospf\.authentication: "hmac-sha256" needs FRR 10/]],
  ]) {
    const found = loadScenarioObject(pair('f', settings)).warnings.filter((each) => each.includes('FRR'));
    t.equal(found.length, expected.length);
    t.match(found, expected);
  }
});

t.test(
  'a key is replaced only on a link with FRR, and only where RFC 2104 and RFC 5709 differ',
  async (t) => {
    for (const length of [32, 33, 64, 65]) {
      const key = 'A'.repeat(length);
      const links = ['f', 'b'].map((name) => ({ ends: ['o', name], ...keyed(key, 'hmac-sha256') }));
      const { plan, warnings } = loadScenarioObject(network(['o', 'f', 'b'], { links }));
      const differs = length > 32 && length <= 64;
      const withFrr = differs ? '41'.repeat(length) : key;
      t.same(
        plan.routers.map(({ config }) =>
          config.interfaces.map(({ settings }) => settings.authentication.key),
        ),
        [[withFrr, key], [withFrr], [key]],
      );
      t.equal(
        warnings.some((each) => each.includes('hexadecimal digits')),
        differs,
      );
    }
  },
);

t.test("FRR's faults as a translator are named where it has something to translate", async (t) => {
  const warnings = (inside, rest = {}, outside = {}) => {
    const links = [{ ends: ['o-in', 'f'], area: 1 }, ['f', 'o-out']];
    const more = { 'o-in': inside, 'o-out': outside };
    const scenario = network(
      ['o-in', 'f', 'o-out'],
      { links },
      { areas: [{ id: 1, type: 'nssa' }], ...rest },
      more,
    );
    return loadScenarioObject(scenario).warnings;
  };
  const exchange =
    /routers\[1\]\.kind: .* translated from an NSSA out of a database exchange \(FRR issue 23429\)/;
  const metric = /gives an NSSA's externals the metric 20/;
  for (const [found, expected] of [
    [warnings({ externals: 2 }), [exchange]],
    [warnings({ externals: [{ prefix: '192.0.2.0/24', metric: 5 }] }), [exchange, metric]],
    [warnings({}, event({ type: 'inject-externals', routers: ['o-in'], metric: 5 })), [exchange, metric]],
    [warnings({}, {}, { externals: 2 }), []],
  ]) {
    t.equal(found.length, expected.length);
    t.match(found, expected);
  }
});

t.test("no text of a user's but a plain key reaches a configuration", async (t) => {
  const render = { f: (config) => JSON.stringify(frrStatements(config, new Map())), b: birdConfig };
  for (const letter of ['f', 'b']) {
    const name = `${letter}"; include "x`;
    const { config } = planOf(pair(name, {}, {}, { name: 'my link' })).routers[1];
    t.notMatch(render[letter](config), /include|my link/);
    for (const key of ['two words', 'a"; b', 'a\\', 'a|b', 'ü']) {
      t.throws(() => planOf(pair(letter, keyed(key))), { message: /takes keys of printable ASCII/ });
      const settings = { ...config.settings, authentication: { type: 'simple', key } };
      t.throws(
        () => render[letter]({ ...config, interfaces: [{ ...config.interfaces[0], settings }] }),
        /key/,
      );
    }
  }
});
