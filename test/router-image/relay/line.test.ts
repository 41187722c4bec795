import t from 'tap';
import { Line } from '../../../router-image/relay/line.js';

const CLEAN = {
  delayMs: 0,
  jitterMs: 0,
  loss: 0,
  duplicate: 0,
  reorder: 0,
  corrupt: 0,
  bitsPerSecond: null,
  blocked: false,
  firstTos: null,
};

/** Sends frames of 1,000 bytes, each given as [time, name, tos], and tells when each arrives. */
function arrivals(shaping, frames, random = () => 0.5) {
  const arrived = [];
  let alarmMs = Infinity;
  const owner = {
    random,
    bytesOf: () => 1000,
    tosOf: ({ tos }) => tos,
    withBitFlipped: (frame, bit) => ({ ...frame, name: `${frame.name} with bit ${bit}` }),
    deliver: (atMs, { name }) => arrived.push([atMs, name]),
    wakeAt: (atMs) => (alarmMs = atMs),
  };
  const line = new Line(owner, { ...CLEAN, ...shaping });
  const runUntil = (untilMs) => {
    while (alarmMs < untilMs) line.wake([alarmMs, (alarmMs = Infinity)][0]);
  };
  for (const [atMs, name, tos = 0] of frames) {
    runUntil(atMs);
    line.send(atMs, { name, tos });
  }
  runUntil(Infinity);
  return { arrived, drops: line.queueDrops };
}

t.test('at 80 kbit/s each frame takes 100 ms, and then the delay', async (t) => {
  const { arrived } = arrivals({ bitsPerSecond: 80_000, delayMs: 7 }, [
    [0, 'a'],
    [10, 'b'],
    [500, 'c'],
  ]);
  t.same(arrived, [
    [107, 'a'],
    [207, 'b'],
    [607, 'c'],
  ]);
});

t.test('a marked frame passes those that wait, but not the one being sent', async (t) => {
  const { arrived } = arrivals({ bitsPerSecond: 80_000, firstTos: 0xe0 }, [
    [0, 'a'],
    [1, 'b'],
    [2, 'hello', 0xe0],
  ]);
  t.same(arrived, [
    [100, 'a'],
    [200, 'hello'],
    [300, 'b'],
  ]);
});

t.test(
  'a line with a rate holds 1,000 frames behind the one being sent, and one without holds any number',
  async (t) => {
    const burst = Array.from({ length: 1500 }, () => [0, 'x']);
    t.equal(arrivals({ bitsPerSecond: 80_000 }, burst).drops, 499);
    t.equal(arrivals({ delayMs: 1000 }, burst).arrived.length, 1500);
  },
);

t.test('chance decides loss, copies, damage, jitter and overtaking', async (t) => {
  const one = (shaping, chance) => arrivals({ delayMs: 10, ...shaping }, [[0, 'a']], () => chance).arrived;
  t.same(one({ loss: 0.3 }, 0.29), []);
  t.same(one({ loss: 0.3 }, 0.31), [[10, 'a']]);
  t.same(one({ duplicate: 0.3 }, 0.25), [
    [10, 'a'],
    [10, 'a'],
  ]);
  t.same(one({ corrupt: 0.3 }, 0.25), [[10, 'a with bit 2000']]);
  t.same(one({ jitterMs: 4 }, 0.25), [[8, 'a']]);
  t.same(one({ reorder: 0.3 }, 0.25), [[0, 'a']]);
  t.same(one({ blocked: true, duplicate: 1 }, 0), []);
});
