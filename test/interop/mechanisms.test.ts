import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { PROFILES } from '../../orchestrator/format/ospf/profiles.js';
import { needsPrograms } from '../support/needs.js';
import { scratch } from '../support/real-time.js';
import { drill, needsPeers } from './drill.js';
import { gracefulRestarts } from './graceful.js';
import { network, profiles } from './networks.js';

t.jobs = 3;
const netns = await needsPeers('netns');

t.test('graceful restart works with FRR in both roles', { ...netns }, (t) =>
  gracefulRestarts(t, 'netns', 'f'),
);

t.test('every profile converges with FRR and BIRD', { ...netns }, async (t) => {
  await (await drill(t, 'netns', profiles(Object.keys(PROFILES)))).storm();
});

t.test('what tshark sees between ours and the peers', { ...netns, ...needsPrograms('tshark') }, async (t) => {
  const md5 = { authentication: { type: 'md5', key: 'secret' } };
  const congested = { queue: { low: 1, high: 1 }, hold: '1m' };
  const scenario = network(
    ['o', 'f', 'b'],
    { links: [{ ends: ['o', 'f'], ospf: md5 }, ['o', 'b']] },
    { events: [{ at: '1s', type: 'inject-externals', routers: 'all', count: 900 }] },
    {
      o: {
        ospf: {
          marking: { dscp: 46 },
          congestionSignal: true,
          congestionDetection: congested,
          outOfBandResync: true,
        },
      },
    },
  );
  const folder = scratch(t);
  const captureFiles = ['frr', 'bird'].map((name) => join(folder, `${name}.pcap`));
  const { lab, storm } = await drill(t, 'netns', scenario, { captureFiles });
  await storm();
  await lab.advance(lab.nowMs() + 1500);
  await lab.stop();

  const FIELDS = [
    'ospf.srcrouter',
    'ospf.msg',
    'ip.dsfield.dscp',
    'ospf.lls.ext.options',
    'ospf.auth.crypt.seq_nbr',
    '_ws.expert.message',
  ];
  for (const file of captureFiles) {
    const flags = ['-r', file, '-o', 'ip.check_checksum:TRUE', '-Y', 'ospf'];
    const { stdout } = await execa('tshark', [
      ...flags,
      '-T',
      'fields',
      ...FIELDS.flatMap((field) => ['-e', field]),
    ]);
    const packets = stdout.split('\n').map((line) => {
      const [router, type, dscp, lls, sequence, complaint] = line.split('\t');
      return { router, type: Number(type), dscp: Number(dscp), lls: Number(lls), sequence, complaint };
    });
    const ours = packets.filter(({ router }) => router === '10.255.0.1');
    t.same(
      [...new Set(ours.map(({ type }) => type))].sort(),
      [1, 2, 3, 4, 5],
      'every type of packet is there',
    );
    t.same(
      packets.filter(({ complaint }) => complaint),
      [],
      'nothing is malformed',
    );
    t.notMatch((await execa('tshark', [...flags, '-V'])).stdout, /incorrect/, 'no checksum is wrong');
    t.same(
      ours.filter(({ type, dscp }) => dscp !== (type === 1 || type === 5 ? 46 : 48)),
      [],
      'Hellos and acknowledgements have their own DSCP',
    );
    const options = ours.filter(({ type }) => type === 1).map(({ lls }) => lls);
    t.ok(
      options.every((bits) => bits & 0x1),
      "every Hello has RFC 4811's LR bit",
    );
    t.ok(
      options.some((bits) => bits & 0x8),
      'a Hello signals high congestion',
    );
    if (file !== captureFiles[0]) continue;
    const sequences = ours.map(({ sequence }) => Number(sequence));
    t.ok(
      sequences.every((each, n) => each > (sequences[n - 1] ?? -1)),
      'the cryptographic sequence number rises with every packet, as a recent FRR demands',
    );
  }
});
