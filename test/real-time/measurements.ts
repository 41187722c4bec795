/** Measures links and CPU limits from the outside. It runs on this kernel, and in user-mode Linux. */

import { LAB_OPTIONS, ping, until } from '../support/lab.js';

const FAR_END = '10.0.0.2';
const MARK = 0xe0;
const SHARE = 0.1;

export const MEASURED = {
  topology: { routers: ['a', 'b'], links: [['a', 'b']] },
  defaults: { router: { cpu: SHARE, ospf: { marking: { dscp: MARK >> 2, serveFirst: true } } } },
};

async function measureLink(lab, plan) {
  const clean = plan.links[0].ends[0].impairment;
  const impair = (change, end = 0) =>
    lab.apply([{ type: 'impair', link: 0, end, impairment: { ...clean, ...change } }]);
  const send = (...flags) => ping(lab, 0, FAR_END, '-W2', ...flags);
  const figures = {};

  await impair({ delayMs: 30 });
  await impair({ delayMs: 10 }, 1);
  figures.roundTripMs = (await send('-c20', '-i0.02')).minMs;
  await impair({}, 1);

  await impair({ delayMs: 30, loss: 0.25 });
  figures.lossy = await send('-c800', '-l40', '-i0.002');
  await impair({ duplicate: 1 });
  figures.duplicates = (await send('-c20', '-i0.01')).duplicates;
  await impair({ corrupt: 1 });
  figures.survivedCorruption = (await send('-c100', '-l100', '-s1000', '-W0.3')).received;
  await impair({ blocked: true });
  figures.passedBlock = (await send('-c3', '-l3', '-W0.3')).received;

  await impair({ bitsPerSecond: 800_000 });
  figures.burstsMs = [];
  for (let i = 0; i < 3; i++) figures.burstsMs.push((await send('-c50', '-l50', '-s958')).maxMs);

  await impair({ bitsPerSecond: 100_000 });
  const backlog = send('-c25', '-l25', '-s958', '-W5');
  figures.marked = await send('-c8', '-i0.2', `-Q${MARK}`, '-W5');
  figures.backlog = await backlog;

  await impair({ delayMs: 1500 });
  const arrived = async () =>
    JSON.parse((await lab.exec(1, ['ip', '-s', '-json', 'link', 'show', 'eth0'])).stdout)[0].stats64.rx
      .packets;
  const before = await arrived();
  await send('-c2500', '-l2500', '-s8');
  await until(
    '2,500 packets have crossed a line that held them all at once',
    async () => (await arrived()) - before >= 2500,
  );
  figures.beforeOverflow = await lab.health();
  await impair({ bitsPerSecond: 1000 });
  await send('-c1500', '-l1500', '-s8', '-W0.2');
  figures.afterOverflow = await lab.health();
  return figures;
}

export function judgeLink(t, figures) {
  const within = (value, low, high, what) =>
    t.ok(value >= low && value <= high, `${what}: ${value}, in ${low} to ${high}`);
  t.comment(JSON.stringify(figures));
  within(figures.roundTripMs, 39.9, 55, 'the round trip over 30 ms out and 10 ms back');
  // 600 of 800 on average, and five standard deviations are 61.
  within(figures.lossy.received, 539, 661, 'answers at 25% loss');
  within(figures.lossy.minMs, 29.9, 39.9, 'the delay stays while the loss changes');
  within(figures.duplicates, 19, 20, 'duplicates');
  // Only a flip in the source's MAC address goes unnoticed, and that is 6 bytes of 1,042.
  within(figures.survivedCorruption, 0, 8, 'answers when every packet is damaged');
  t.equal(figures.passedBlock, 0, 'a silent failure passes nothing');
  // 50 frames of 1,000 bytes take 500 ms, less the frame and a half that a token bucket lets through at once.
  // A busy host makes ping slow to send, which shortens that, or slow to be answered, which lengthens it.
  t.ok(
    Math.max(...figures.burstsMs) > 400 && Math.min(...figures.burstsMs) < 560,
    `bursts at 800 kbit/s took ${figures.burstsMs} ms`,
  );
  // The backlog is 2 s long, and a marked packet waits for one frame of 80 ms at most.
  t.ok(figures.marked.maxMs < figures.backlog.maxMs / 2, 'marked packets pass the queue');
  t.equal(
    figures.beforeOverflow.linkQueueDrops + figures.beforeOverflow.hostDrops,
    0,
    'nothing is dropped on a long line',
  );
  within(figures.afterOverflow.linkQueueDrops, 400, 505, 'drops of 1,500 packets at a queue of 1,000');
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

export async function measure(runtime, plan, { link }) {
  const latest = [];
  const observe = (router, observation) => (latest[router] = observation);
  const lab = await runtime.start(plan, { ...LAB_OPTIONS, observe, open: true });
  try {
    return {
      ...lab.environment,
      link: link && (await measureLink(lab, plan)),
      cpu: await measureCpu(lab, latest),
    };
  } finally {
    await lab.stop();
  }
}
