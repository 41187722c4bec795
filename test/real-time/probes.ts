/**
 * The computed loss beside that of real packets, by RFC 6413's loss-derived method: the packets that a stream lost,
 * times the interval between them. §6.3.3 puts the true time within one such interval of that.
 */

import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RUNTIMES } from '../../orchestrator/runtimes/index.js';
import { nodeCommand } from '../../orchestrator/runtimes/node-command.js';
import { machineMs } from '../../router-image/control/clock.js';
import { formatAddress } from '../../router-image/ospf/address.js';
import { loopbackOf } from '../../router-image/ospf/config.js';
import { until } from '../support/lab.js';
import { QUICK } from '../support/real-time.js';
import { simulate } from '../support/simulate.js';

const PROBE = nodeCommand('./probe-main', import.meta.url);
const CUSTOMER = '198.51.100.1';
const EQUAL = 20;
const ECMP_STREAMS = 24;

/** Each has a triangle of its own. Traffic goes from a to a customer of c, by way of b unless the link a-c is as cheap. */
export const FAULTS = {
  'silent cut': { event: { type: 'link-down', links: ['b-c'], silent: true } },
  'carrier lost': { event: { type: 'link-down', links: ['b-c'] } },
  'crash on the path': { event: { type: 'router-down', routers: ['b'] } },
  'site cut off': { event: { type: 'partition', routers: ['c'], for: '1s' } },
  hijack: {
    cost: 10,
    event: { type: 'inject-externals', routers: ['b'], prefixes: ['198.51.100.0/25'], for: '1500ms' },
  },
  'one of two paths silent': { cost: EQUAL, event: { type: 'link-down', links: ['a-c'], silent: true } },
  'one of two paths without carrier': { cost: EQUAL, event: { type: 'link-down', links: ['a-c'] } },
};

function scenarioOf(names) {
  const parts = names.map((name, index) => {
    const { event, cost = 50 } = FAULTS[name];
    const own = (text) => text.replace(/\b[abc]\b/g, (router) => router + index);
    const [a, b, c] = ['a', 'b', 'c'].map(own);
    const selection = event.links ? { links: event.links.map(own) } : { routers: event.routers.map(own) };
    const third = (text) => text.replace('.100.', `.${100 + index}.`);
    return {
      routers: [a, b, { name: c, externals: [third('198.51.100.0/24')] }],
      links: [[a, b], [b, c], { ends: [a, c], cost }],
      flow: { name, from: [a], to: third(CUSTOMER), rate: '8Mbit' },
      // Apart, since actions of one instant are applied in turn.
      event: {
        at: `${1000 + 230 * index}ms`,
        ...event,
        ...selection,
        ...(event.prefixes && { prefixes: event.prefixes.map(third) }),
      },
    };
  });
  const all = (key) => parts.flatMap((part) => part[key]);
  const spfThrottle = { start: '300ms', increment: '300ms', max: '300ms' };
  return {
    topology: { routers: all('routers'), links: all('links') },
    defaults: { router: { ospf: { ...QUICK, deadInterval: '2s', spfThrottle } } },
    traffic: all('flow'),
    events: all('event'),
  };
}

/** Starts both ends of each flow. Gives a function that stops them, and gives what they saw. */
async function startProbes(lab, plan, intervalMs, folder) {
  const stop = join(folder, 'stop');
  const run = async (router, ...argv) => {
    const { exitCode, stdout, stderr } = await lab.exec(router, argv);
    if (exitCode !== 0) throw new Error(`${argv.join(' ')}: ${stderr}`);
    return stdout;
  };
  const [flows, readyFiles] = [[], []];
  for (const { name, from, to } of plan.traffic) {
    const [sender, receiver] = [from[0], from[0] + 2];
    const settings = {
      from: formatAddress(loopbackOf(plan.routers[sender].config)),
      to: formatAddress(to.address),
      streams: FAULTS[name].cost === EQUAL ? ECMP_STREAMS : 1,
      intervalMs,
      stop,
    };
    await run(receiver, 'ip', 'address', 'add', `${settings.to}/32`, 'dev', 'lo');
    // A daemon puts no route of its own externals into the kernel, so the hijacker is given one.
    if (name === 'hijack') await run(sender + 1, 'ip', 'route', 'add', 'blackhole', settings.to);
    // Within the sender's namespace: ports take part in the choice of a path.
    await run(sender, 'sh', '-c', 'echo 1 > /proc/sys/net/ipv4/fib_multipath_hash_policy');
    const end = (router, role) => {
      const ready = join(folder, `${router}`);
      readyFiles.push(ready);
      return run(router, ...PROBE, role, JSON.stringify({ ...settings, ready })).then(JSON.parse);
    };
    flows.push(Promise.all([end(sender, 'send'), end(receiver, 'receive')]));
  }
  const seen = Promise.all(flows);
  await Promise.race([seen, until('the probes run', () => readyFiles.every((file) => existsSync(file)))]);
  return () => (writeFileSync(stop, ''), seen);
}

/** For each fault: the computed loss, and the loss of connectivity of each stream of probes, in milliseconds. */
export async function probeLoss(names, intervalMs) {
  const netns = await RUNTIMES.netns();
  const folder = mkdtempSync(join(tmpdir(), 'st-'));
  let [stopProbes, seen, epochMs] = [null, null, 0];
  async function start(plan, options) {
    const lab = await netns.start(plan, options);
    epochMs = machineMs() - lab.nowMs();
    stopProbes = await startProbes(lab, plan, intervalMs, folder).catch(async (error) => {
      await lab.stop();
      throw error;
    });
    return lab;
  }
  try {
    const beforeStop = async () => void (seen = await stopProbes());
    const { result } = await simulate(scenarioOf(names), { runtime: { ...netns, start }, beforeStop });
    if (!seen) throw new Error(result.message);
    const zeroMs = epochMs + 1000 * result.timeZeroSeconds;
    // The last probes may still be on their way when the receiver stops.
    const endMs = zeroMs + 1000 * result.durationSeconds - 500;
    return result.byFlow.map((flow, index) => {
      const [rounds, streams] = seen[index];
      const lostOf = (arrived) =>
        rounds.filter((atMs, round) => atMs > zeroMs && atMs < endMs && !arrived.has(round));
      const timeAtFullRateMs = (8000 * flow.trafficLostBytes) / flow.bitsPerSecond;
      return {
        name: flow.name,
        computedMs: 1000 * flow.longestTrafficLossSeconds,
        computedShare: timeAtFullRateMs && timeAtFullRateMs / (1000 * flow.longestTrafficLossSeconds),
        probedMs: streams.map((arrived) => intervalMs * lostOf(new Set(arrived)).length),
      };
    });
  } finally {
    await stopProbes?.().catch(() => undefined);
    rmSync(folder, { recursive: true });
  }
}

/**
 * Whether each stream lost either nothing or the computed time, to within the bound, and as many lost something as the
 * computed share allows: exactly all or none, or for a hash, four standard deviations of the binomial.
 */
export function agrees({ computedMs, computedShare, probedMs }, intervalMs) {
  const hit = probedMs.filter((ms) => ms > intervalMs);
  const share = Math.round(100 * computedShare) / 100;
  const spread = 4 * Math.sqrt(probedMs.length * share * (1 - share));
  return (
    hit.every((ms) => Math.abs(ms - computedMs) <= intervalMs) &&
    Math.abs(hit.length - share * probedMs.length) <= spread
  );
}
