import { appendFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { LabClock } from '../../../router-image/peers/observer/lab-clock.js';
import { LogFollower } from '../../../router-image/peers/observer/log-follower.js';
import { NeighborStates } from '../../../router-image/peers/observer/neighbor-states.js';
import { writeNote } from '../../../router-image/peers/shared-log.js';
import { scratch } from '../../support/real-time.js';

const outline = {
  routerId: 1,
  interfaces: [
    { name: 'eth0', type: 'point-to-point' },
    { name: 'eth1', type: 'broadcast' },
  ],
  virtualLinks: [{ peerId: 9 }],
};

function logOf(t, daemon) {
  const file = join(scratch(t), 'ospf.log');
  const clock = new LabClock();
  const follower = new LogFollower(file, clock);
  const read = (text) => {
    const entries = [];
    appendFileSync(file, text);
    follower.read(entries);
    return entries;
  };
  writeNote({ type: 'configured', daemon, outline }, file);
  read('');
  const changes = [];
  const states = new NeighborStates(outline, ({ interface: iface, neighborId, from, to, cause }) =>
    changes.push(`${iface} ${neighborId} ${from}>${to} ${cause}`),
  );
  const changesOf = (...lines) => {
    for (const entry of read(lines.map((line) => `12:00:00.5 ${line}\n`).join(''))) states.note(0, entry);
    return changes.splice(0);
  };
  return { file, clock, read, changesOf };
}

const frr = (id, place, change) =>
  `OSPF: [Y05P2-YJVXY] AdjChg: Nbr 0.0.0.${id}, NbrIP 10.0.0.2 (default) on ${place}:10.0.0.1: ${change}`;
const bird = (id, place, from, to) =>
  `<TRACE> ospf1: Neighbor 0.0.0.${id} on ${place} changed state from ${from} to ${to}`;

t.test("FRR's changes of state keep its own cause", async (t) => {
  const { changesOf } = logOf(t, 'frr');
  const full = (id, place) => changesOf(frr(id, place, 'Loading -> Full (LoadingDone)'));
  const dead = frr(2, 'eth0', 'Full -> Deleted (InactivityTimer)');
  full(2, 'eth0');
  t.same(changesOf(dead), ['0 2 Full>Down InactivityTimer']);
  full(2, 'eth0');
  t.same(changesOf('OSPF: ospf_bfd_session_change: NSM[eth0:10.0.0.1:0.0.0.2]: BFD Down', dead), [
    '0 2 Full>Down BfdDown',
  ]);
  t.same(full(9, 'VLINK0'), ['2 9 Down>Full LoadingDone'], 'a virtual link follows the interfaces');
  full(3, 'eth1');
  t.same(
    changesOf(frr(4, 'eth1', 'Full -> Init (1-WayReceived)')),
    ['1 3 Full>Down NewRouterId', '1 4 Down>Init 1-WayReceived'],
    'on a LAN, a new ID at an old address ends the old neighbour',
  );
});

t.test("BIRD's cause is in the line before, or follows from RFC 2328 §10.3", async (t) => {
  const { changesOf } = logOf(t, 'bird');
  for (const [before, to, cause] of [
    ['Inactivity timer expired for nbr 0.0.0.2 on eth0', 'Down', 'InactivityTimer'],
    ['BFD session down for nbr 0.0.0.2 on eth0', 'Down', 'BfdDown'],
    ['Interface eth0 changed state from PtP to Down', 'Down', 'KillNbr'],
    ['Bad LSREQ packet from nbr 0.0.0.2 on eth0 - LSA is missing (0)', 'ExStart', 'BadLSReq'],
    [
      'Bad DBDES packet from nbr 0.0.0.2 on eth0 - too late for DD exchange (8)',
      'ExStart',
      'SeqNumberMismatch',
    ],
    ['', 'Init', '1-WayReceived'],
    ['', '2-Way', 'AdjOK?'],
  ]) {
    changesOf(bird(2, 'eth0', 'Loading', 'Full'));
    t.same(changesOf(before, bird(2, 'eth0', 'Full', to)), [`0 2 Full>${to} ${cause}`]);
  }
  t.same(changesOf('<TRACE> ospf1: Shutdown requested'), ['0 2 2-Way>Down KillNbr']);
});

t.test('a line is timed by its own stamp in any time zone, once it is whole', async (t) => {
  const { clock, read } = logOf(t, 'bird');
  const wallMs = Date.now() - 3000;
  const inKathmandu = new Date(wallMs + 5.75 * 3_600_000).toISOString().slice(11, -1);
  const line = `${inKathmandu} ${bird(2, 'eth0', 'Loading', 'Full')}\n`;
  t.same(read(line.slice(0, -3)), []);
  const [{ atMs, to }] = read(line.slice(-3));
  t.equal(to, 'Full');
  t.ok(Math.abs(atMs - clock.fromWallMs(wallMs)) < 0.01);
});

t.test(
  "what has been read takes none of the router's memory, and a stopped daemon says nothing",
  async (t) => {
    const { file, read } = logOf(t, 'bird');
    t.same(read('12:00:00 <TRACE> ospf1: Installing LSA\n'.repeat(50_000)), []);
    t.ok(statSync(file).blocks * 512 < statSync(file).size / 10);
    writeNote({ type: 'stopped' }, file);
    t.match(
      read(`${bird(2, 'eth0', 'Full', 'Down')}\n`)
        .map(({ type }) => type)
        .join(),
      /^stopped$/,
    );
  },
);
