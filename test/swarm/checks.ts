/** What the small and the full test of a swarm have in common. */

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { QUICK, saved, stormlab, until } from '../support/real-time.js';

/** How far each host's clock is put ahead of this machine's. */
export const AHEAD_SECONDS = [0, 3600, 7];

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

export function logOf(out) {
  const file = join(out, 'events.ndjson');
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
  return lines.map((line) => JSON.parse(line));
}

/** A ring, and a LAN on every so-manyth router, which no grouping into thirds can keep on one host. */
export function ringWithLan(size, { chords = [], lanEvery }) {
  const routers = Array.from({ length: size }, (_, index) => `r${index + 1}`);
  const links = [1, ...chords].flatMap((step) =>
    routers.map((name, index) => [name, routers[(index + step) % size]]),
  );
  return {
    routers,
    links,
    lans: [{ name: 'lan', routers: routers.filter((_, index) => index % lanEvery === 0) }],
  };
}

/** A LAN waits a dead interval before it elects, so this is as short as a loaded machine allows. */
export const TIMERS = { ...QUICK, deadInterval: '6s' };

export const IDLE = {
  topology: { generate: 'ring', routers: 3 },
  defaults: { router: { ospf: TIMERS } },
  events: [{ at: '0s', type: 'inject-externals', routers: ['r1'], count: 10 }],
  duration: '10m',
};

export const SWEPT = {
  name: 'swept',
  topology: { generate: 'waxman', routers: 16, links: 32 },
  defaults: { router: { processing: '2003' }, link: { delay: '5ms', jitter: '2ms', loss: '1%' } },
  events: [{ at: '1s', type: 'inject-externals', routers: ['r1'], count: 100 }],
};

let runs = 0;

/** Starts `stormlab run`. `ended` gives the process's outcome, with its result if it wrote one. */
export function startRun(folder, scenario, flags = [], env = {}) {
  const out = join(folder, `run${++runs}`);
  const runtime = flags.includes('--runtime') ? [] : ['--runtime', 'swarm'];
  const child = stormlab(
    ['run', saved(folder, `run${runs}.json`, scenario), '--out', out, ...runtime, ...flags],
    { env },
  );
  const ended = child.then((outcome) => ({
    ...outcome,
    out,
    result: existsSync(join(out, 'result.json')) ? readJson(out, 'result.json') : null,
  }));
  const underWay = () =>
    until('the run is under way', async () => {
      if (child.exitCode !== null) throw new Error(`The run has ended:\n${(await child).stderr}`);
      return logOf(out).length > 0;
    });
  return { child, ended, underWay };
}

export async function noTraces(t, swarm, hosts) {
  await until('nothing is left', async () => (await swarm.traces(hosts)).length === 0, 45_000).catch(
    () => undefined,
  );
  t.same(await swarm.traces(hosts), [], 'no service, secret, container or tunnel is left');
}

/** Takes the scenario through the swarm and through `docker` on the manager alone, and compares them. */
export async function checkAgainstOneHost(
  t,
  swarm,
  folder,
  scenario,
  { flags = [], env = {}, inTurn = false },
) {
  const start = (runtime) =>
    startRun(folder, scenario, ['--runtime', runtime, '--routes', ...flags], env).ended;
  const first = start('swarm');
  if (inTurn) await first;
  const [spread, single] = await Promise.all([first, start('docker')]);
  t.equal(spread.exitCode, 0, 'it runs in the swarm', { stderr: spread.stderr });
  t.equal(single.exitCode, 0, 'and on one host', { stderr: single.stderr });
  const { metrics, routers, environment, fidelity } = spread.result;
  t.ok(metrics.converged, 'it converges', { notConverged: spread.result.notConverged });
  t.equal(environment.kernelTablesChecked, routers, "every kernel's table is the expected one");
  t.same(readJson(spread.out, 'routes.json'), readJson(single.out, 'routes.json'), 'the routes are the same');

  t.same(
    fidelity.hosts.map((host) => [host.name, host.routers.length]),
    swarm.hosts.map(({ name }) => [name, routers / 3]),
  );
  const hostOf = (router) => fidelity.hosts.findIndex((host) => host.routers.includes(router));
  const spans = (ends) => new Set(ends.map(hostOf)).size;
  t.ok(spans(scenario.topology.lans[0].routers) > 1, 'the LAN spans hosts');
  const log = logOf(spread.out);
  const cuts = log.filter((entry) => entry.action === 'carrier-down' && spans(entry.routers) > 1);
  t.ok(cuts.length > 0, 'a link between hosts was cut');

  for (const [index, { name, clockOffsetMs, clockErrorMs }] of fidelity.hosts.entries()) {
    const missMs = Math.abs(clockOffsetMs - 1000 * AHEAD_SECONDS[index]);
    t.ok(missMs <= clockErrorMs && clockErrorMs < 500, `${name}'s clock offset is found`, {
      missMs,
      clockErrorMs,
    });
  }
  for (const cut of cuts) {
    const noticed = log.filter(
      ({ link, from, cause }) => link === cut.link && from === 'Full' && cause === 'KillNbr',
    );
    const afterSeconds = noticed.map(({ seconds }) => seconds - cut.seconds);
    const corrected = afterSeconds.length === 2 && afterSeconds.every((after) => after > -0.005 && after < 3);
    t.ok(corrected, `by their corrected clocks, both ends of ${cut.link} notice the cut as it happens`, {
      afterSeconds,
    });
  }
  t.ok(
    fidelity.tunnels.delayMs > 0 && fidelity.tunnels.delayMs < 50,
    "the tunnels' delay is measured",
    fidelity.tunnels,
  );
  return { ...spread, spans };
}

export async function startSeries(folder, command, flags) {
  const out = join(folder, `series${++runs}`);
  const child = stormlab([
    command,
    saved(folder, `series${runs}.json`, SWEPT),
    '--out',
    out,
    '--json',
    ...flags,
  ]);
  let said = '';
  child.stderr.on('data', (chunk) => (said += chunk));
  const begun = () => said.includes('seed=') || child.exitCode !== null;
  await until('its first run has ended', begun, 400_000).catch((error) => {
    throw new Error(`${error.message}:\n${said}`);
  });
  return { out, child };
}
