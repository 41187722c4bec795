import t from 'tap';
import { judgeFidelity } from '../../../orchestrator/metrics/fidelity.js';

const CALM = { linkQueueDrops: 0, hostDrops: 0, relayedPackets: 0, relayLatePackets: 0, relayWorstLateMs: 0 };

/** A two-core host that is busy for these shares of successive seconds. */
function judge(shares, { last = {}, ...evidence } = {}) {
  let busy = 0;
  const readings = [0, ...shares].map((share, second) => ({
    ...CALM,
    ...(second === shares.length && last),
    atMs: 1000 * second,
    hostBusySeconds: (busy += 2 * share),
    hostTotalSeconds: 2 * second,
  }));
  const storm = { fromMs: 0, toMs: 1000 * shares.length };
  return judgeFidelity({ readings, storm, lateTimer: null, lateActionMs: 0, labWarnings: [], ...evidence });
}

t.test('a busy host is trusted, and a saturated one is not', async (t) => {
  t.same(judge([0.8, 0.85, 1, 0.8, 0.3]), { trustworthy: true, warnings: [] });
  t.match(judge([0.8, 1, 1, 0.8, 0.3]), {
    trustworthy: false,
    warnings: [/saturated for 2.0 s of the storm's 5.0 s/],
  });
});

t.test('only saturation during the storm counts, however short the storm', async (t) => {
  const storm = { fromMs: 4200, toMs: 4300 };
  t.ok(judge([1, 1, 1, 1, 0.2, 1], { storm }).trustworthy);
  t.notOk(judge([0, 0, 0, 0, 1, 0], { storm }).trustworthy);
});

t.test('each other sign has its own warning', async (t) => {
  const warning = (evidence) => judge([0.1], evidence).warnings.join();
  t.match(warning({ last: { hostDrops: 3 } }), /lost 3 packets/);
  t.match(
    warning({ last: { relayedPackets: 100, relayLatePackets: 3, relayWorstLateMs: 40 } }),
    /3 of 100.*40 ms/,
  );
  t.equal(warning({ last: { relayedPackets: 100, relayLatePackets: 1, linkQueueDrops: 9 } }), '');
  t.match(warning({ lateTimer: { router: 'r2', lateMs: 250 } }), /r2.*250 ms late/);
  t.match(warning({ lateActionMs: 900 }), /900 ms late/);
  t.equal(warning({ labWarnings: ['No limit.'] }), 'No limit.');
});

t.test("packets that the routers' sockets had no room for are the host's doing", async (t) => {
  t.match(judge([0.1], { socketDrops: 12 }), { trustworthy: false, warnings: [/no room for 12 packets/] });
});

t.test('a stall is told with its router, time, length and remedy', async (t) => {
  const stall = { router: 'r7', atMs: 12_500, lengthMs: 4000, limitMs: 1000, cpu: 0.005 };
  const warning = (...stalls) => judge([0.1], { stalls }).warnings.join();
  // 4 s at 0.005 are 20 ms of CPU, which take a second at 0.02.
  t.match(warning(stall), /^Router r7 stalled for 4 s at 12.5 s.*limit is 1 s.*Raise cpu to 0.02 /);
  t.match(warning({ ...stall, cpu: null }), /Stop other work/);
  t.match(
    warning(stall, { ...stall, router: 'r2', lengthMs: 2000, limitMs: 250 }, stall),
    /^Router r2 .*worst of 3 stalls in 2 routers/,
    'the worst is the one furthest past its limit',
  );
});

t.test('an observer that falls behind or misses a packet is told', async (t) => {
  t.same(judge([0.1], { observer: { lateMs: 100, missedPackets: 0 } }).warnings, []);
  t.match(judge([0.1], { observer: { lateMs: 101, missedPackets: 1 } }).warnings, [
    /missed 1 packets/,
    /fell 101 ms behind/,
  ]);
});
