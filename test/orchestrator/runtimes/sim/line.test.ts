import t from 'tap';
import { fragment, reassemble } from '../../../../orchestrator/runtimes/sim/frames.js';
import { Line, WIRE_MS } from '../../../../orchestrator/runtimes/sim/line.js';

const CLEAN = {
  delayMs: 0,
  jitterMs: 0,
  loss: 0,
  duplicate: 0,
  reorder: 0,
  corrupt: 0,
  bitsPerSecond: null,
  blocked: false,
};
const datagram = (length) => ({
  bytes: Buffer.from(Array.from({ length }, (_, at) => at % 251)),
  reassembly: null,
});
/** With its Ethernet and IP headers, 1,000 bits. */
const [FRAME] = fragment(datagram(125 - 34), 1500);

function send(count, impairment, name = 'a') {
  const arrivals = [];
  const line = new Line(name, (atMs, frame) =>
    arrivals.push({ atMs: Number((atMs - WIRE_MS).toFixed(6)), frame }),
  );
  for (let sent = 0; sent < count; sent++) line.send(0, FRAME, { ...CLEAN, ...impairment });
  return { arrivals, times: arrivals.map(({ atMs }) => atMs), line };
}

t.test('frames take their turn on a slow line, and a full queue counts what it drops', async (t) => {
  t.same(send(3, { delayMs: 5, bitsPerSecond: 100_000 }).times, [15, 25, 35]);
  const { times, line } = send(1200, { bitsPerSecond: 100_000 });
  t.same([times.length, line.queueDrops], [1000, 200]);
  t.equal(send(5000, { delayMs: 500 }).times.length, 5000, 'a long delay alone loses nothing');
});

t.test('each chance comes out at its rate', async (t) => {
  // Of 10,000 tries at 20%, four standard deviations are 160.
  const near = (count, what) => t.ok(Math.abs(count - 2000) < 160, `${what}: ${count}`);
  near(10_000 - send(10_000, { loss: 0.2 }).times.length, 'loss');
  near(send(10_000, { duplicate: 0.2 }).times.length - 10_000, 'duplicate');
  near(send(10_000, { delayMs: 5, reorder: 0.2 }).times.filter((atMs) => atMs === 0).length, 'reorder');
  near(send(10_000, { corrupt: 0.2 }).arrivals.filter(({ frame }) => frame !== FRAME).length, 'corrupt');
  const { times } = send(10_000, { delayMs: 10, jitterMs: 5 });
  near(times.filter((atMs) => atMs < 7).length, 'jitter');
  t.ok(times.every((atMs) => atMs >= 5 && atMs <= 15));
});

t.test("a line's luck follows from its name", async (t) => {
  const jitter = { delayMs: 10, jitterMs: 5 };
  t.same(send(5, jitter).times, send(5, jitter).times);
  t.notSame(send(5, jitter).times, send(5, jitter, 'b').times);
});

t.test('a long datagram is whole only once every fragment has come, in any order', async (t) => {
  const whole = datagram(4000);
  const frames = fragment(whole, 1500);
  t.same(
    frames.map(({ payload }) => payload.length),
    [1480, 1480, 1040],
  );
  t.same(
    [2, 0, 0, 1].map((index) => reassemble(frames[index], 'receiver')),
    [null, null, null, whole.bytes],
  );
});
