import { execFileSync } from 'node:child_process';
import t from 'tap';
import { parseAddress } from '../../../router-image/ospf/address.js';
import { LineCard } from '../../../router-image/ospf/bfd/line-card.js';
import { BFD_FLAG, decodeBfd, encodeBfd } from '../../../router-image/ospf/wire/bfd.js';
import { Random } from '../../../orchestrator/model/random.js';
import { needsPrograms, needsShared, shared } from '../../support/needs.js';
import { gaps } from '../../support/wires.js';

const [OURS, THEIRS] = [0x0a000001, 0x0a000002];
const USUAL = {
  diagnostic: 0,
  flags: 0,
  multiplier: 3,
  myDiscriminator: 7,
  desiredMinTxMs: 100,
  requiredMinRxMs: 100,
};

/** One session, whose neighbour the test plays by hand. */
function session(settings = {}) {
  const [sent, notices, random] = [[], [], new Random(1, 'bfd')];
  let nowMs = 0;
  const card = new LineCard({
    random: () => random.fraction(),
    send: ({ bytes, ttl }) =>
      sent.push({ ...decodeBfd(bytes, OURS, THEIRS), atMs: nowMs, ttl, port: bytes.readUInt16BE() }),
    notify: (notice) => notices.push({ ...notice, atMs: nowMs }),
  });
  const id = { interface: 0, neighbor: THEIRS };
  const usual = {
    ...id,
    source: OURS,
    isShared: true,
    intervalMs: 100,
    multiplier: 3,
    tos: 0xc0,
    ...settings,
  };
  const open = (more = {}) => card.request(nowMs, { type: 'open', session: { ...usual, ...more } });
  const hear = (state, fields = {}, edit = (bytes) => bytes) => {
    const control = { ...USUAL, state, yourDiscriminator: sent[0].myDiscriminator, ...fields };
    card.receive(nowMs, 0, THEIRS, OURS, edit(encodeBfd(control, THEIRS, OURS, 50_000)));
  };
  const run = (ms) => {
    const untilMs = nowMs + ms;
    while (card.dueMs <= untilMs) card.step((nowMs = Math.max(nowMs, card.dueMs)));
    nowMs = untilMs;
  };
  /** The gaps between our packets, while the neighbour sends this every 50 ms. */
  const gapsWith = (fields, ms = 20_000) => {
    const from = sent.length;
    for (let spent = 0; spent < ms; spent += 50) {
      hear('Up', fields);
      run(50);
    }
    return gaps(sent.slice(from).map(({ atMs }) => atMs));
  };
  const up = () => (hear('Init'), hear('Up', { flags: BFD_FLAG.final }));
  open();
  return {
    sent,
    notices,
    open,
    hear,
    run,
    up,
    gapsWith,
    close: () => card.request(nowMs, { type: 'close', session: id }),
  };
}

const spans = (t, values, low, high, message) =>
  t.ok(Math.min(...values) >= low && Math.max(...values) <= high && new Set(values).size > 5, message);

t.test('the state machine of RFC 5880 §6.2', async (t) => {
  const expected = {
    Down: { AdminDown: 'Down', Down: 'Init', Init: 'Up', Up: 'Down' },
    Init: { AdminDown: 'Down', Down: 'Init', Init: 'Up', Up: 'Up' },
    Up: { AdminDown: 'Down', Down: 'Down', Init: 'Up', Up: 'Up' },
  };
  for (const [from, row] of Object.entries(expected)) {
    for (const [received, to] of Object.entries(row)) {
      const { hear, sent, notices } = session();
      if (from !== 'Down') hear(from === 'Init' ? 'Down' : 'Init');
      hear(received);
      const failed = from === 'Up' && received === 'Down';
      t.same(
        [sent.at(-1).state, notices.some((each) => each.failed)],
        [to, failed],
        `${received} in ${from}`,
      );
    }
  }
});

t.test('intervals and jitter, §6.8.3 and §6.8.7', async (t) => {
  const { sent, run, up, gapsWith } = session();
  run(60_000);
  spans(t, gaps(sent.map(({ atMs }) => atMs)), 750, 1000, 'slow until it is Up');
  t.match(sent[0], { ttl: 255, yourDiscriminator: 0, desiredMinTxMs: 1000 });
  t.ok(sent.every(({ port }) => port >= 49_152 && port === sent[0].port));
  up();
  spans(t, gapsWith({}), 75, 100, 'then at its own interval');
  spans(t, gapsWith({ requiredMinRxMs: 400 }), 300, 400, "or the neighbour's, if that is longer");
  t.same(gapsWith({ requiredMinRxMs: 0 }), [], 'none if the neighbour wants none');
  t.same(gapsWith({ flags: BFD_FLAG.demand }), [], 'or is in Demand mode');
  const single = session({ multiplier: 1 });
  single.up();
  spans(t, single.gapsWith({}), 75, 90, 'a multiplier of 1 leaves a margin');
});

t.test("the Detection Time is the neighbour's multiplier times the agreed interval, §6.8.4", async (t) => {
  const { up, hear, run, notices, sent } = session();
  up();
  hear('Up', { multiplier: 5, desiredMinTxMs: 250 });
  run(5000);
  t.match(notices.at(-1), { failed: true, atMs: 1250 });
  t.match(
    sent.find(({ atMs }) => atMs === 1250),
    { state: 'Down', diagnostic: 1, yourDiscriminator: 0 },
  );
});

t.test('a change waits for its Poll Sequence, §6.8.3', async (t) => {
  const { up, open, hear, run, gapsWith, sent, notices } = session();
  up();
  open({ intervalMs: 400 });
  spans(t, gapsWith({}), 75, 100, 'a longer interval is announced, and not yet used');
  t.match(sent.at(-1), { flags: BFD_FLAG.poll | BFD_FLAG.independent, desiredMinTxMs: 400 });
  hear('Up', { flags: BFD_FLAG.poll });
  t.equal(sent.at(-1).flags, BFD_FLAG.final | BFD_FLAG.independent, 'a Poll is answered at once');
  hear('Up', { flags: BFD_FLAG.final });
  spans(t, gapsWith({}), 300, 400, 'the Final brings it in');
  open({ intervalMs: 100 });
  hear('Up');
  run(1199);
  t.notOk(notices.at(-1).failed, 'a shorter one leaves the Detection Time as it was');
});

t.test('a session that is closed says AdminDown, and no more', async (t) => {
  const { up, close, run, sent } = session();
  up();
  close();
  run(10_000);
  t.match(sent.at(-1), { state: 'AdminDown', diagnostic: 7, atMs: 0 });
});

t.test('what §6.8.6 discards changes nothing', async (t) => {
  const unsummed = (at, value) => (bytes) => Object.assign(bytes, { 6: 0, 7: 0, [at]: value });
  for (const [why, fields, edit] of [
    ['version', {}, unsummed(8, 0)],
    ['short', {}, unsummed(11, 23)],
    ['long', {}, unsummed(11, 25)],
    ['cut off', {}, (bytes) => bytes.subarray(0, 31)],
    ['checksum', {}, (bytes) => Object.assign(bytes, { 25: bytes[25] ^ 1 })],
    ['multiplier', { multiplier: 0 }],
    ['multipoint', { flags: BFD_FLAG.multipoint }],
    ['authenticated', { flags: BFD_FLAG.authenticated }],
    ['my discriminator', { myDiscriminator: 0 }],
    ['no discriminator in Init', { yourDiscriminator: 0 }],
    ['unknown discriminator', { yourDiscriminator: 5 }],
  ]) {
    const { hear, notices } = session();
    hear('Init', fields, edit);
    t.same(notices, [], why);
    hear('Init', {}, unsummed(6, 0));
    t.match(notices, [{ state: 'Up' }]);
  }
});

t.test(
  "real routers' packets read as tshark reads them",
  { ...needsPrograms('tshark'), ...needsShared() },
  async (t) => {
    const udp = [
      'ip.src',
      'ip.dst',
      'udp.srcport',
      'udp.dstport',
      'udp.length',
      'udp.checksum',
      'udp.payload',
    ];
    const bfd = ['diag', 'sta', 'flags', 'detect_time_multiplier', 'my_discriminator', 'your_discriminator'];
    const names = [
      ...udp,
      ...[...bfd, 'desired_min_tx_interval', 'required_min_rx_interval'].map((name) => `bfd.${name}`),
    ];
    for (const file of ['multihop', 'raw-auth-md5', 'raw-auth-sha1', 'raw-auth-simple']) {
      const flags = ['-r', shared('bfd', `bfd-${file}.pcap`), '-Y', 'udp.dstport == 3784', '-T', 'fields'];
      const text = execFileSync('tshark', [...flags, ...names.flatMap((name) => ['-e', name])], {
        stdio: 'pipe',
      });
      const [found, wanted] = [[], []];
      for (const line of String(text).trim().split('\n')) {
        const [source, destination, ...cells] = line.split('\t');
        const header = Buffer.alloc(8);
        cells.slice(0, 4).forEach((cell, index) => header.writeUInt16BE(Number(cell), 2 * index));
        const bytes = Buffer.concat([header, Buffer.from(cells[4], 'hex')]);
        const addresses = [source, destination].map(parseAddress);
        const [diagnostic, state, flags, multiplier, myDiscriminator, yourDiscriminator, tx, rx] = cells
          .slice(5)
          .map(Number);
        const control = {
          ...{ diagnostic, state: ['AdminDown', 'Down', 'Init', 'Up'][state], flags: flags & 63, multiplier },
          ...{ myDiscriminator, yourDiscriminator, desiredMinTxMs: tx / 1000, requiredMinRxMs: rx / 1000 },
        };
        found.push(decodeBfd(bytes, ...addresses));
        wanted.push(control);
      }
      t.same(found, wanted, `${found.length} packets of ${file}`);
    }
  },
);
