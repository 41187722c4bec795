/** Measures links and CPU limits from the outside. It runs on this kernel, and in user-mode Linux. */

import { readFileSync } from 'node:fs';
import { LAB_OPTIONS, ping, until } from '../support/lab.js';
import { judgeTrials, LONG_JITTER, runTrial, TRIALS } from './trials.js';

const FAR_END = '10.0.0.2';
const FAR_END_OF_SECOND_LINK = '10.0.0.6';
const MARK = 0xe0;
/** Ethernet, IP and ICMP. */
const PING_HEADERS = 42;
const SHARE = 0.1;
/** Room in the kernel's input queue for all that a measurement sends, however far a core falls behind. */
const ROOMY_BACKLOG = 10_000;

export const MEASURED = {
  topology: {
    routers: ['a', 'b'],
    links: [
      ['a', 'b'],
      { ends: ['a', 'b'], cost: 100, jitter: { a: `${LONG_JITTER.impairment.jitterMs}ms` } },
    ],
  },
  defaults: { router: { cpu: SHARE, ospf: { marking: { dscp: MARK >> 2, serveFirst: true } } } },
};

/** A busy host can spoil any one timing, so it is taken again until it falls where it should. */
const TIMINGS = {
  roundTripMs: { low: 39.9, high: 55, what: 'the round trip over 30 ms out and 10 ms back' },
  lossyTripMs: { low: 29.9, high: 39.9, what: 'the delay stays while the loss changes' },
  // Less the frame and a half that a token bucket lets through at once, and the time that ping takes to send.
  burstMs: { low: 400, high: 560, what: '50 frames of 1,000 bytes take 500 ms at 800 kbit/s' },
  // Those few are the pings that ask whether the link is back.
  afterCut: { low: 0, high: 10, what: 'arrivals of 50 packets that were on their way at a cut' },
};
const MOST_TRIES = 40;

/** Packets that found a core's input queue full, by the kernel's own count. */
const inputQueueDrops = () =>
  readFileSync('/proc/net/softnet_stat', 'utf8')
    .trim()
    .split('\n')
    .reduce((sum, core) => sum + parseInt(core.split(' ')[1], 16), 0);

function probesOf(lab, plan) {
  const clean = plan.links[0].ends[0].impairment;
  const impair = (change, end = 0) =>
    lab.apply([{ type: 'impair', link: 0, end, impairment: { ...clean, ...change } }]);
  const send = (...flags) => ping(lab, 0, FAR_END, '-W120', ...flags);
  const echoes = async () => {
    const { stdout } = await lab.exec(1, ['cat', '/proc/net/snmp']);
    const [names, values] = stdout.match(/^Icmp: .*/gm).map((line) => line.split(' '));
    return Number(values[names.indexOf('InEchos')]);
  };
  /** Counts at the far end, since ping stops listening after a time, and its own socket overflows. */
  async function cross(change, flags, whenSent = () => undefined) {
    await impair(change);
    const before = { echoes: await echoes(), drops: inputQueueDrops(), health: await lab.health() };
    await send('-W0.1', ...flags);
    // The relay, where there is one, has read what was sent by the time that it answers.
    await lab.health();
    await whenSent();
    await impair({ delayMs: change.delayMs ?? 0 });
    // The line keeps its order, so it is empty once one more packet has crossed it.
    const last = await send('-c1');
    const health = await lab.health();
    return {
      arrived: (await echoes()) - before.echoes - last.received,
      inputQueueDrops: inputQueueDrops() - before.drops,
      hostDrops: health.hostDrops - before.health.hostDrops,
      linkQueueDrops: health.linkQueueDrops - before.health.linkQueueDrops,
    };
  }
  /** The way back is clean, so a round trip is the time that the way out took. */
  async function burst(address, { count, bytes }) {
    // With a deadline ping waits for every answer, and the interval keeps it from sending more.
    const flags = [`-c${count}`, `-l${count}`, `-s${bytes - PING_HEADERS}`, '-i100', '-w60'];
    const { stdout } = await lab.exec(0, ['ping', '-n', ...flags, address]);
    return [...stdout.matchAll(/icmp_seq=(\d+) .*time=([\d.]+)/g)].map(([, number, ms]) => ({
      number: Number(number),
      ms: Number(ms),
    }));
  }
  return { impair, send, cross, burst };
}

async function measureLink(lab, plan) {
  const { impair, send, cross, burst } = probesOf(lab, plan);
  const figures = { trials: {} };
  async function time(name, take) {
    const { low, high } = TIMINGS[name];
    for (let tries = 0; tries < MOST_TRIES && !(figures[name] >= low && figures[name] <= high); tries++)
      figures[name] = await take();
  }

  await impair({ delayMs: 30 });
  await impair({ delayMs: 10 }, 1);
  await time('roundTripMs', async () => (await send('-c20', '-i0.02')).minMs);
  await impair({}, 1);
  await impair({ delayMs: 30, loss: 0.25 });
  await time('lossyTripMs', async () => (await send('-c20', '-i0.02')).minMs);
  await impair({ bitsPerSecond: 800_000 });
  await time('burstMs', async () => (await send('-c50', '-l50', '-s958')).maxMs);

  const cutAndMend = async () => {
    for (const up of [false, true]) await lab.apply([{ type: 'carrier', link: 0, ends: [0, 1], up }]);
    await impair({});
    await until('the link is back', async () => (await send('-c1', '-W1')).received);
  };
  await time('afterCut', async () => (await cross({ delayMs: 2000 }, ['-c50', '-l50'], cutAndMend)).arrived);

  const longJitter = runTrial(LONG_JITTER, () => burst(FAR_END_OF_SECOND_LINK, LONG_JITTER));
  for (const trial of TRIALS.filter((each) => each !== LONG_JITTER)) {
    await impair(trial.impairment);
    figures.trials[trial.name] = await runTrial(trial, () => burst(FAR_END, trial));
  }
  figures.trials[LONG_JITTER.name] = await longJitter;

  figures.lossy = await cross({ delayMs: 30, loss: 0.25 }, ['-c800', '-l40', '-i0.002']);
  figures.doubled = await cross({ duplicate: 1 }, ['-c20', '-l20']);
  figures.lossyCopies = await cross({ duplicate: 1, loss: 0.5 }, ['-c800', '-l40', '-i0.002']);
  figures.damaged = await cross({ corrupt: 1 }, ['-c100', '-l100', '-s1000']);
  figures.blocked = await cross({ blocked: true }, ['-c3', '-l3']);
  figures.long = await cross({ delayMs: 1500 }, ['-c2500', '-l2500', '-s8']);
  figures.unlimited = await cross({ bitsPerSecond: 4000 }, ['-c50', '-l50']);
  figures.fastest = await cross({ bitsPerSecond: 1e12 }, ['-c50', '-l50']);

  await impair(LONG_JITTER.impairment);
  figures.warnings = lab.warnings.filter((warning) => warning.includes('jitter'));

  await impair({ bitsPerSecond: 1000, delayMs: 10, reorder: 0.5 });
  await send('-c1500', '-l1500', '-s8', '-W0.1');
  figures.marked = (await send('-c1', '-s8', `-Q${MARK}`)).received;
  figures.overflow = (await lab.health()).linkQueueDrops;
  return figures;
}

export function judgeLink(t, figures) {
  const within = (value, low, high, what) =>
    t.ok(value >= low && value <= high, `${what}: ${value}, in ${low} to ${high}`);
  t.comment(JSON.stringify(figures));
  judgeTrials(t, figures.trials);
  for (const [name, { low, high, what }] of Object.entries(TIMINGS)) within(figures[name], low, high, what);
  // 600 of 800 on average, and five standard deviations are 61.
  within(figures.lossy.arrived, 539, 661, 'arrivals at 25% loss');
  t.equal(figures.doubled.arrived, 40, 'each of 20 packets arrives twice');
  // One of the two always arrives, and the other if it is spared twice: 1,000 of 800, within 61 as above.
  within(figures.lossyCopies.arrived, 939, 1061, 'arrivals when every packet is doubled, at 50% loss');
  t.equal(figures.unlimited.arrived, 50, 'packets that wait when the rate is lifted are not lost');
  t.equal(figures.fastest.arrived, 50, 'the highest rate passes everything');
  // Only a flip in the source's MAC address goes unnoticed, and that is 6 bytes of 1,042.
  within(figures.damaged.arrived, 0, 8, 'sound arrivals when every packet is damaged');
  t.equal(figures.blocked.arrived, 0, 'a silent failure passes nothing');
  const { long } = figures;
  within(long.arrived, 2500 - long.inputQueueDrops, 2500, 'a long line holds 2,500 packets at once');
  t.equal(long.linkQueueDrops, 0, 'and drops none');
  within(long.hostDrops, 2500 - long.arrived, long.inputQueueDrops, 'only what the kernel lost is reported');
  // The queue ahead of it is 400 s long, and ping waits for 120 s.
  t.equal(figures.marked, 1, 'a marked packet passes a full queue');
  within(figures.overflow, 400, 505, 'drops of 1,500 packets at a queue of 1,000, reordered or not');
}

/** Netem sends a packet and its copy together, and the shortest input queue has room for one. */
async function measureHostLoss(lab, plan, setBacklog) {
  // Without answers, all that is lost was on its way to the far end.
  const answer = (yes) =>
    lab.exec(1, ['sh', '-c', `echo ${yes ? 0 : 1} > /proc/sys/net/ipv4/icmp_echo_ignore_all`]);
  await answer(false);
  setBacklog(0);
  return probesOf(lab, plan).cross({ duplicate: 1 }, ['-c200', '-l200'], async () => {
    await until('netem is empty', async () => {
      const { stdout } = await lab.exec(0, ['tc', '-s', 'qdisc', 'show', 'dev', 'eth0']);
      return stdout.includes('backlog 0b 0p');
    });
    setBacklog(ROOMY_BACKLOG);
    await answer(true);
  });
}

export function judgeHostLoss(t, { arrived, hostDrops, linkQueueDrops }) {
  t.ok(arrived < 400, `${arrived} of 400 packets passed an input queue that is too short`);
  // The routers' own few packets may be lost with them.
  t.ok(hostDrops >= 400 - arrived && hostDrops <= 420 - arrived, `${hostDrops} are put down to the host`);
  t.equal(linkQueueDrops, 0, 'and none to the scenario');
}

/** The share of a core that a router gets while it has more work than that allows. */
async function measureCpu(lab, latest) {
  const ranges = [
    {
      address: 0x64400000,
      length: 32,
      count: 400_000,
      metric: 1,
      metricType: 2,
      forwardingAddress: 0,
      tag: 0,
    },
  ];
  await lab.apply([{ type: 'limit', router: 0, limits: { cpu: SHARE, processing: null } }]);
  await lab.apply([{ type: 'command', router: 0, command: { type: 'add-externals', ranges } }]);
  let before = await until('it is at work', () => latest[0]?.status?.lsas > 100 && latest[0]);
  // A busy host may give a router less than its limit for a while, but never more. So the best stretch counts.
  let used = 0;
  while (used <= SHARE / 3 && before.status.workPending) {
    const after = await until('it reports', () => latest[0].untilMs > before.untilMs + 3000 && latest[0]);
    used = (1000 * (after.host.cpuSeconds - before.host.cpuSeconds)) / (after.untilMs - before.untilMs);
    before = after;
  }
  return used;
}

export function judgeCpu(t, used) {
  t.ok(used > SHARE / 3 && used < SHARE * 1.25, `a busy router with "cpu": ${SHARE} used ${used} of a core`);
}

/** `setBacklog` sets net.core.netdev_max_backlog, and is given only where the kernel is the test's own. */
export async function measure(runtime, plan, { link, cpu = true, setBacklog }) {
  setBacklog?.(ROOMY_BACKLOG);
  const latest = [];
  const observe = (router, observation) => (latest[router] = observation);
  const lab = await runtime.start(plan, { ...LAB_OPTIONS, observe, open: true });
  try {
    return {
      ...lab.environment,
      hostLoss: setBacklog && (await measureHostLoss(lab, plan, setBacklog)),
      link: link && (await measureLink(lab, plan)),
      cpu: cpu && (await measureCpu(lab, latest)),
    };
  } finally {
    await lab.stop();
  }
}
