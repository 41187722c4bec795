import t from 'tap';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { simulate } from '../../support/simulate.js';

const line = (routers, ospf, link = {}, rest = {}) => ({
  topology: { generate: 'line', routers },
  defaults: { router: { ospf }, link },
  ...rest,
});
const ring = (ospf) => ({ ...line(4, ospf), topology: { generate: 'ring', routers: 4 } });
const warningsOf = (scenario) => loadScenarioObject(scenario).warnings.join('\n');

t.test(
  'settings with which the network never starts are named, and their milder twins are not',
  async (t) => {
    const lan = { networkType: 'broadcast' };
    const cases = [
      [
        line(2, { transmitDelay: '901s' }),
        line(2, { transmitDelay: '450s' }),
        /transmitDelay: above MaxAgeDiff/,
      ],
      [
        line(10, { transmitDelay: '400s' }),
        line(5, { transmitDelay: '400s' }),
        /each of 9 hops .* at MaxAge/,
      ],
      [ring({ helloInterval: '1h' }), ring({ helloInterval: '4m' }), /helloInterval: .* "startTimeout"/],
      [line(2, { deadInterval: '11m' }, lan), line(2, { deadInterval: '11m' }), /deadInterval: .* for 11m/],
      [line(2, { minLsInterval: '11m' }), line(2, { minLsInterval: '1m' }), /minLsInterval: .* for 11m/],
      [ring({ minLsArrival: '11m' }), ring({ minLsArrival: '1m' }), /minLsArrival: .* for 11m/],
      [line(2, { spfThrottle: { start: '11m', max: '11m' } }), line(2, {}), /spfThrottle: .* for 11m/],
      [line(2, { lsaThrottle: { start: '11m', max: '11m' } }), line(2, {}), /lsaThrottle: .* for 11m/],
      [line(2, {}, { corrupt: '100%' }), line(2, {}, { corrupt: '1%' }), /corrupt: with every packet/],
      [
        line(2, { helloInterval: '100ms' }, { rate: '1kbit' }),
        line(2, { helloInterval: '100ms' }, { rate: '100kbit' }),
        /rate: Hellos alone need over 5440 bit\/s/,
      ],
    ];
    for (const [unworkable, mild, message] of cases) {
      t.match(warningsOf(unworkable), message);
      t.equal(warningsOf(mild), '');
      t.equal((await simulate(unworkable)).result.endedBy, 'start-timeout', String(message));
      t.equal((await simulate(mild)).result.endedBy, 'converged', `the twin of ${message}`);
    }
  },
);

t.test('a transmit delay is warned of wherever it is set', async (t) => {
  const ospf = { transmitDelay: '20m' };
  t.match(warningsOf(line(2, {}, { ospf })), /^defaults.link.ospf.transmitDelay: above MaxAgeDiff/);
  const events = [{ type: 'link-change', links: 'all', ospf }];
  t.match(warningsOf(line(2, {}, {}, { events })), /^events\[0\].ospf.transmitDelay: above MaxAgeDiff/);
  t.match(warningsOf(line(2, { transmitDelay: '451s' })), /two hops age an LSA by more than MaxAgeDiff/);
});

t.test('LSAs that age out on the way before their refresh are warned of', async (t) => {
  // 5 hops of 400 s leave 1,600 s of the hour, and 4 leave 2,000 s. A refresh comes every 1,800 s.
  const [long, short] = [6, 5].map((routers) =>
    line(routers, { transmitDelay: '400s' }, {}, { duration: '1h' }),
  );
  t.match(warningsOf(long), /each of 5 hops .* 1600s before MaxAge, and are refreshed only every 30m/);
  t.ok((await simulate(long)).result.metrics.routeChanges > 0);
  t.equal((await simulate(short)).result.metrics.routeChanges, 0);
});

t.test('a grace period that the restart outlasts is warned of', async (t) => {
  const restart = (downtime) =>
    line(
      3,
      { gracefulRestart: { period: '30s' } },
      {},
      {
        events: [{ type: 'rolling-restart', routers: ['r2'], graceful: true, downtime }],
      },
    );
  t.match(warningsOf(restart('35s')), /events\[0\].graceful: the grace period of r2 is over before the 36s/);
  t.equal(warningsOf(restart('5s')), '');
});
