import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { needsRoot, nothingLeft, processes, saved, scratch, stormlab, until } from '../support/real-time.js';
import { drill, needsPeers } from './drill.js';
import { network } from './networks.js';

t.jobs = 3;
const netns = await needsPeers('netns');
const LINE = {
  links: [
    ['f', 'b'],
    ['b', 'o'],
  ],
};

const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);

t.test(
  'a run counts what peers do, and gives null for what cannot be seen',
  { ...netns, ...needsRoot() },
  async (t) => {
    const folder = scratch(t);
    const limits = { cpu: 0.2, memory: '200MiB' };
    const events = [{ at: '0s', type: 'inject-externals', routers: ['f'], count: 2000 }];
    const file = saved(
      folder,
      'mixed.json',
      network(['f', 'b', 'o'], LINE, { events }, { f: limits, b: limits }),
    );
    const running = stormlab([
      'run',
      file,
      '--runtime',
      'netns',
      '--json',
      '--routes',
      '--out',
      join(folder, 'run'),
    ]);
    const { exitCode, stdout } = await running;
    t.equal(exitCode, 0);
    const { metrics, byRouter } = JSON.parse(stdout);
    t.has(metrics, { converged: true, routeChanges: 4000 });
    t.has(metrics, { adjacencyLosses: 0, packetsRejected: null, peakQueueDepth: null, spfSeconds: null });
    t.ok(metrics.peakDispersion > 0 && metrics.peakDispersion <= 2001);
    const [frr, bird, ours] = byRouter;
    t.ok(frr.cpuSeconds > 0, "FRR's CPU time is known");
    t.has(bird, { kind: 'bird', routeChanges: 2000, lsasOriginated: 0, lsas: 2003 });
    t.ok(frr.lsasOriginated >= 2000 && bird.lsasReceived >= 2000);
    t.ok(bird.convergenceSeconds > 0 && ours.packetsSent > 0);
    const routes = JSON.parse(readFileSync(join(folder, 'run', 'routes.json'), 'utf8'));
    t.same(routes.b['100.64.0.7/32'], { cost: 10, via: ['f'], type: 'external-2', type2Cost: 20 });
    await nothingLeft(t, running.pid);
  },
);

for (const [name, kind, tamper] of [
  ['f', 'FRR', ['vtysh', '-c', 'configure', '-c', 'interface eth0', '-c', 'ip ospf cost 11']],
  ['b', 'BIRD', ['sh', '-c', 'sed -i "s/cost 10;/cost 11;/" /run/bird/bird.conf && birdc configure']],
]) {
  t.test(
    `a wrong cost, which no kernel table shows, is found in ${kind}'s listing`,
    { ...netns },
    async (t) => {
      const { lab, liveObserver } = await drill(t, 'netns', network([name, 'o'], { links: [[name, 'o']] }));
      const { observer } = liveObserver;
      const faults = async () => observer.notConverged(observer.listingCheck.check(0, await lab.listing(0)));
      await lab.exec(0, tamper);
      const fault = await until('it shows', async () =>
        (await faults()).find(({ cause }) => cause === 'routes'),
      );
      t.match(fault.reason, '10.255.0.2/32 is intra-area, cost 11 and should be intra-area, cost 10');
      await until(
        'its database is right',
        async () => liveObserver.converged && (await faults()).length === 1,
      );
      const { routes, lsas } = await lab.listing(0);
      const [, lack] = observer.listingCheck.check(0, { routes, lsas: lsas.slice(1) });
      t.match(lack.explain(), /in one LSA: it lacks type 1/);
      t.ok(observer.loads[0].count('spfRuns') > 0, 'its SPF runs are counted');
    },
  );
}

t.test("drops are the kernel's count for the sockets that BIRD reads", { ...netns }, async (t) => {
  const links = [['o1', 'b'], { ends: ['b', 'o2'], area: 1 }];
  const events = [{ at: '0s', type: 'inject-externals', routers: ['o1'], count: 6000 }];
  const { plan, lab, liveObserver, act } = await drill(
    t,
    'netns',
    network(['o1', 'b', 'o2'], { links }, { events }),
  );
  const drops = async () => {
    const { stdout } = await lab.exec(1, ['cat', '/proc/net/raw']);
    const sockets = stdout.split('\n').filter((line) => line.includes(':0059'));
    return sockets.map((line) => Number(line.trim().split(' ').at(-1)));
  };
  const [bird] = childrenOf(lab.processes.routers[1].pid);
  process.kill(bird, 'SIGSTOP');
  await act(...plan.actions.map(({ action }) => action));
  await until(
    'a socket that it reads overflows too',
    async () => (await drops()).filter(Boolean).length >= 2,
  );
  process.kill(bird, 'SIGCONT');
  // As an ABR it has a socket that it never reads, which goes on dropping every packet.
  const counted = async () => {
    const [fewer, more, unread] = (await drops()).sort((a, b) => a - b);
    liveObserver.catchUp();
    return unread > more && liveObserver.observer.loads[1].packetsDropped === fewer + more;
  };
  t.ok(await until('only that is counted', counted));
});

t.test('a daemon that dies is named', { ...netns }, async (t) => {
  const { lab } = await drill(t, 'netns', network(['f', 'b', 'o'], LINE));
  process.kill(childrenOf(lab.processes.routers[1].pid)[0], 'SIGKILL');
  await t.rejects(lab.advance(Infinity), /Router b ended with exit status 137.*bird ended with SIGKILL/s);
});

t.test('after kill -9 of the orchestrator no daemon is left', { ...netns }, async (t) => {
  const folder = scratch(t);
  const file = saved(folder, 'long.json', network(['f', 'b', 'o'], LINE, { duration: '10m' }));
  const running = stormlab(['run', file, '--runtime', 'netns', '--out', join(folder, 'run')]);
  const daemons = await until('zebra, ospfd and bird run', () => {
    const supervisors = processes().filter(({ line }) =>
      new RegExp(`stormlab-${running.pid}-.*(frr|bird)\\.cjs`).test(line),
    );
    const pids = supervisors.flatMap(({ pid }) => childrenOf(pid));
    return pids.length === 3 && pids;
  });
  running.kill('SIGKILL');
  await nothingLeft(t, running.pid);
  await until('they have gone', () => !processes().some(({ pid, line }) => line && daemons.includes(pid)));
});
