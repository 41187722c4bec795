/** The observer of FRR and BIRD is turned on our own router, which says from inside what the figures should be. */

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { LSA_CHANGES } from '../../router-image/ospf/host.js';
import { LabClock } from '../../router-image/peers/observer/lab-clock.js';
import { LsaIndex } from '../../router-image/peers/observer/lsa-index.js';
import { ObservedRouter } from '../../router-image/peers/observer/observed-router.js';
import { outlineOf, SHARED_LOG, writeNote } from '../../router-image/peers/shared-log.js';
import { LSA_ROW } from '../../router-image/telemetry/observation.js';
import { needsPrograms } from '../support/needs.js';
import { labOf, needsRoot, needsRuntime, QUICK, scratch, until } from '../support/real-time.js';

const NAMES = ['a', 'b', 'c', 'd', 'leaf'];
const scenario = {
  topology: {
    routers: NAMES,
    links: [{ name: 'lossy', ends: ['a', 'b'] }, ['d', 'leaf']],
    lans: [{ name: 'lan', routers: ['b', 'c', 'd'] }],
  },
  defaults: { router: { ospf: { ...QUICK, deadInterval: '4s' } } },
  events: [
    { at: '1s', type: 'link-change', links: ['lossy', 'lan'], loss: '5%' },
    { at: '1s', type: 'inject-externals', routers: ['a', 'c'], count: 2000 },
    { at: '2s', type: 'withdraw-externals', routers: ['a'], count: 500 },
  ],
};
const COUNTS = ['packetsSent', 'lsasReceived', 'lsasOriginated'];
const countsOf = ({ counters }) => Object.fromEntries(COUNTS.map((name) => [name, counters[name]]));

/** When each instance of an external came into the database. */
function externalsIn(observations) {
  const times = new Map();
  for (const { lsas } of observations) {
    for (let row = 0; row < lsas.length; row += LSA_ROW.width) {
      const [atMs, change, , type, ...instance] = lsas.subarray(row, row + LSA_ROW.width);
      if (type === 5 && LSA_CHANGES[change] !== 'removed') times.set([change, ...instance].join(), atMs);
    }
  }
  return times;
}

const options = { ...(await needsRuntime('netns')), ...needsRoot(), ...needsPrograms('tshark') };

t.test(
  "from outside, our router has the figures that it reports itself, and tshark's",
  { ...options },
  async (t) => {
    const folder = scratch(t);
    const captureFiles = ['lossy', 'd-leaf', 'lan'].map((name) => join(folder, `${name}.pcap`));
    const [inside, outside] = [NAMES.map(() => []), NAMES.map(() => [])];
    const { plan, lab, latest, converge, act } = await labOf(t, 'netns', scenario, {
      captureFiles,
      heard: (router, observation) => inside[router].push(observation),
    });
    const routers = [...NAMES.keys()];
    const stopAll = async () => {
      await act(...routers.map((router) => ({ type: 'stop', router })));
      await until('all have stopped', () => routers.every((router) => latest[router]?.status === null));
    };

    // The taps must see a whole life of each router.
    await stopAll();
    const [clock, index] = [new LabClock(), new LsaIndex()];
    clock.epochMs = clock.nowMs() - lab.nowMs();
    const observed = [];
    for (const [router, { config }] of plan.routers.entries()) {
      const root = join(folder, NAMES[router]);
      mkdirSync(join(root, 'run'), { recursive: true });
      writeNote({ type: 'configured', daemon: 'none', outline: outlineOf(config) }, `${root}${SHARED_LOG}`);
      const listed = JSON.parse((await lab.exec(router, ['ip', '-json', 'link'])).stdout);
      const devices = config.interfaces.map(
        ({ name }) => listed.find(({ ifname }) => ifname === name).ifindex,
      );
      observed.push(
        new ObservedRouter({ router, pid: lab.processes.routers[router].pid, devices }, root, index, clock),
      );
    }
    const sample = () => observed.forEach((each, router) => outside[router].push(...each.report(0)));
    const timer = setInterval(sample, 25);
    t.teardown(() => clearInterval(timer));
    const tappedSeconds = Date.now() / 1000;
    await act(...plan.routers.map(({ config }, router) => ({ type: 'start', router, config })));
    await converge();
    for (const atMs of [1000, 2000]) {
      await act(...plan.actions.flatMap((each) => (each.atMs === atMs ? each.action : [])));
      await converge();
    }
    await stopAll();
    const stoppedMs = lab.nowMs();
    await until('all is reported', () => outside.every((list) => list.at(-1)?.untilMs > stoppedMs));
    clearInterval(timer);
    await lab.flushCapture();

    const last = (list) => list.findLast(({ status }) => status).status;
    for (const [router, name] of NAMES.entries()) {
      const [ins, outs] = [countsOf(last(inside[router])), countsOf(last(outside[router]))];
      t.same(outs, ins, `${name}: the counts`);
      // The answer to an older instance (RFC 2328 §13(8)) is the same packet as a retransmission, and only its time tells.
      const [resent, seenResent] = [inside, outside].map(
        (side) => last(side[router]).counters.retransmissions,
      );
      t.ok(
        Math.abs(seenResent - resent) <= 2 + resent / 100,
        `${name}: ${seenResent} retransmissions of ${resent}`,
      );
      t.equal(last(outside[router]).unacknowledged, 0);
      const [told, seen] = [externalsIn(inside[router]), externalsIn(outside[router])];
      t.equal(told.size, 2500);
      t.strictSame(
        [...told.keys()].filter((key) => !seen.has(key)).slice(0, 3),
        [],
        `${name}: every instance`,
      );
      t.equal(seen.size, told.size);
      const errors = [...told].map(([key, atMs]) => Math.abs(seen.get(key) - atMs)).sort((a, b) => a - b);
      t.comment(`error of times in ms: median ${errors[1250].toFixed(1)}, worst ${errors[2499].toFixed(1)}`);
    }
    t.ok(outside.some((list) => last(list).counters.retransmissions > 0));

    // A capture has what its link delivered, so only the link without loss has all that was sent.
    const fields = ['-T', 'fields', '-e', 'ospf.srcrouter', '-e', 'ospf.ls.number_of_lsas'];
    const filter = ['-Y', `ospf && frame.time_epoch > ${tappedSeconds}`];
    const { stdout } = await execa('tshark', ['-n', '-r', captureFiles[1], ...filter, ...fields]);
    const packets = stdout.split('\n').map((line) => line.split('\t'));
    const fromLeaf = ([sender]) => sender === '10.255.0.5';
    t.has(last(outside[4]).counters, {
      packetsSent: packets.filter(fromLeaf).length,
      lsasReceived: packets.reduce((sum, each) => sum + (fromLeaf(each) ? 0 : Number(each[1] ?? 0)), 0),
    });
  },
);
