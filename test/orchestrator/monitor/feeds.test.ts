import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import t from 'tap';
import { Aggregator } from '../../../orchestrator/monitor/analysis/aggregator.js';
import { summarize } from '../../../orchestrator/monitor/analysis/summarize.js';
import { follow } from '../../../orchestrator/monitor/live/follow.js';
import { httpFeed, serveFeed } from '../../../orchestrator/monitor/live/http-feed.js';
import { Journal } from '../../../orchestrator/monitor/live/journal.js';
import { Listener } from '../../../router-image/listener/listener.js';
import { ALL, ALL_DESIGNATED, START_MS, external, hello, ip, update } from '../../support/captures.js';
import { scratch, until } from '../../support/real-time.js';

/** A silent listener with its journal, on a clock of its own. */
function post(mostBytes?) {
  const journal = new Journal(['eth0'], mostBytes);
  const send = () => t.fail('a silent listener sent something');
  const listener = new Listener({ mode: 'silent' }, { send, pass: (heard) => journal.add(0, heard) });
  let nowMs = START_MS;
  const hear = (seconds, bytes, to = ALL) =>
    listener.receive((nowMs = START_MS + 1000 * seconds), ip('10.0.0.1'), ip(to), bytes);
  const change = (n) => hear(10 * n, update([external('20.0.0.0', '1.1.1.1', { n: n + 1, metric: n })]));
  return {
    hear,
    change,
    listener,
    feed: { name: 'post', page: async (cursor) => journal.page(cursor, nowMs) },
  };
}

function following(t, makeFeeds) {
  const ending = new AbortController();
  const aggregator = new Aggregator();
  const said = [];
  const done = follow(makeFeeds(ending.signal), aggregator, {
    signal: ending.signal,
    say: (text) => said.push(text),
  });
  t.teardown(() => ending.abort());
  return {
    done,
    says: (pattern) => until(`it says ${pattern}`, () => said.some((text) => pattern.test(text))),
    reaches: (changes) => until(`${changes} changes have come`, () => aggregator.totals?.changes >= changes),
    end: async () => (ending.abort(), summarize(aggregator, await done)),
  };
}

async function shut(server) {
  server.closeAllConnections();
  await once(server.close(), 'close');
}

t.test('an aggregator that loses a listener misses nothing, and counts nothing twice', async (t) => {
  const path = join(scratch(t), 'feed.sock');
  const { change, feed } = post();
  let server = await serveFeed(feed, path);
  [1, 2, 3].forEach(change);
  const { reaches, says, end } = following(t, (signal) => [httpFeed(path, signal)]);
  await reaches(2);
  await shut(server);
  await says(/^Lost/);
  [4, 5, 6].forEach(change);
  server = await serveFeed(feed, path);
  t.teardown(() => shut(server));
  await reaches(5);
  const analysis = await end();
  t.match(analysis, { lsas: { total: 6, first: 1, change: 5 }, warnings: { length: 0 } });
  t.same(
    analysis.changes.latest.map(({ atSeconds }) => atSeconds),
    [10, 20, 30, 40, 50],
    'each at the time that it was heard',
  );
});

t.test("two listeners' histories are merged by time", async (t) => {
  const posts = [post(), post()];
  for (const { change } of posts) [1, 2, 3, 4].forEach(change);
  const { reaches, end } = following(t, () => posts.map(({ feed }) => feed));
  await reaches(3);
  t.match(await end(), { lsas: { first: 2, change: 6, duplicate: 0 }, changes: { total: 3 } });
});

t.test('a journal that overflows says how much was lost', async (t) => {
  const { change, feed } = post(1000);
  [1, 2].forEach(change);
  const { reaches, says, end } = following(t, () => [feed]);
  await reaches(1);
  for (let n = 3; n <= 12; n++) change(n);
  await says(/could not keep/);
  const { lsas, warnings } = await end();
  t.equal(lsas.total + Number(/keep (\d+)/.exec(warnings[0])[1]), 12);
});

t.test(
  'a silent listener passes on only news to AllSPFRouters, counts the rest, and drops passwords',
  async (t) => {
    const { hear, listener, feed } = post();
    const signed = hello().fill('password', 16, 24);
    for (const seconds of [0, 0.1, 0.2]) hear(seconds, signed);
    hear(0.3, hello({ designated: '10.0.0.1' }));
    hear(0.4, update([external('20.0.0.0', '1.1.1.1')]), ALL_DESIGNATED);
    listener.report(START_MS + 500);
    const { records } = await feed.page({ session: '', next: 0 });
    const packets = records.map(({ base64 }) => Buffer.from(base64, 'base64'));
    t.same(
      packets.map(({ length }) => length),
      [44, 44, 0],
    );
    t.same(
      records.map(({ withheld }) => withheld[0]),
      [0, 2, 0],
    );
    t.notOk(packets[0].includes('password'));
  },
);

t.test('a page of version 1 is read, and any other answer refused', async (t) => {
  const path = join(scratch(t), 'feed.sock');
  let answer = readFileSync(new URL('samples/feed-page-1.json', import.meta.url), 'utf8');
  const server = createServer((_, response) => response.end(answer)).listen(path);
  t.teardown(() => shut(server));
  t.match(await httpFeed(path, new AbortController().signal).page({ session: '', next: 0 }), {
    records: { length: 1 },
  });
  for (answer of ['<html>', '{"version":1}', answer.replace('"listener": 0', '"listener": 1')]) {
    await t.rejects(
      following(t, (signal) => [httpFeed(path, signal)]).done,
      /Cannot follow .*no stormlab listener/,
    );
  }
  await t.rejects(
    following(t, (signal) => [httpFeed(`${path}.gone`, signal)]).done,
    /Cannot follow .*ENOENT/,
  );
  t.throws(() => httpFeed('no-port', new AbortController().signal), /is no address/);
});
