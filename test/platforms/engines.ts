/** A new user on Debian 13, with systemd, cgroup v2 and Debian's own Node, tries each engine. */

import { join } from 'node:path';
import t from 'tap';
import { bootGuest, quote } from '../../scripts/platforms/guest.js';
import { installGlobally, pack } from '../support/installed.js';
import { scratch } from '../support/real-time.js';

const DELAY_MS = 40;
const EXTERNALS = 100;
/** systemd deals in whole percents, and these are none. Each system call is dear in the guest, so a storm needs more. */
const STORM_CPU = { a: 0.125, b: 0.255, c: 0.5 };
const IDLE_CPU = { ...STORM_CPU, b: 0.012 };

/** The guest has one slow core, so the routers are few. A run ends after a dead interval of quiet. */
const triangle = (shares) => ({
  topology: {
    routers: Object.entries(shares).map(([name, cpu]) => ({ name, cpu })),
    links: [{ ends: ['a', 'b'] }, { ends: ['b', 'c'] }, { ends: ['a', 'c'] }],
  },
  defaults: {
    router: {
      ospf: { helloInterval: '2s', deadInterval: '20s', minLsInterval: '1s', minLsArrival: '500ms' },
    },
    link: { delay: `${DELAY_MS}ms` },
  },
});

const FILES = {
  'storm.json': {
    ...triangle(STORM_CPU),
    events: [{ at: '0s', type: 'inject-externals', routers: ['a'], count: EXTERNALS }],
    expect: { converged: true },
  },
  'idle.json': triangle(IDLE_CPU),
};

/** Debian's copy of Docker's set-up tool looks for `docker` in the wrong folder, so this is the unit that it writes. */
const START_ROOTLESS_DOCKER =
  'systemd-run --user --unit=docker -p Type=notify -p NotifyAccess=all -p Delegate=yes ' +
  '-E PATH=/usr/sbin:/usr/bin /usr/share/docker.io/contrib/dockerd-rootless.sh';

const ENGINES = [
  { name: 'Docker', user: 'member', client: 'docker', start: 'true' },
  {
    name: 'Podman',
    user: 'root',
    client: 'podman',
    start: 'true',
    host: 'unix:///run/podman/podman.sock',
  },
  {
    name: 'Podman',
    user: 'plain',
    client: 'podman',
    start: 'systemctl --user start podman.socket',
    host: 'unix://$XDG_RUNTIME_DIR/podman/podman.sock',
  },
  {
    name: 'Docker',
    user: 'plain',
    client: 'docker',
    start: START_ROOTLESS_DOCKER,
    host: 'unix://$XDG_RUNTIME_DIR/docker.sock',
  },
];

const folder = scratch(t);
await installGlobally(await pack(folder), join(folder, 'prefix'));
const guest = await bootGuest({ [join(folder, 'prefix')]: '/usr/local' });
t.teardown(() => guest.stop());

async function outputOf(script, user) {
  const { exitCode, stdout, stderr } = await guest.run(script, { user });
  if (exitCode !== 0) throw new Error(`${script} ended with ${exitCode}:\n${stdout}\n${stderr}`);
  return stdout;
}

/**
 * The shares that the kernel enforces, read without the product. Podman nests a container's cgroup in one of
 * systemd's, whose quota is rounded up, and the least on the way down is the one that binds.
 */
async function kernelLimits() {
  const lines = await outputOf('find /sys/fs/cgroup -name cpu.max -exec grep -H . {} + || true', 'root');
  const limited = [...lines.matchAll(/^(.*\/)cpu\.max:(\d+) (\d+)$/gm)].map(([, path, quota, period]) => ({
    path,
    share: Number((quota / period).toPrecision(4)),
  }));
  return limited
    .filter((outer) => !limited.some((inner) => inner !== outer && inner.path.startsWith(outer.path)))
    .map((inner) => limited.filter(({ path }) => inner.path.startsWith(path)).map(({ share }) => share))
    .map((shares) => Math.min(...shares))
    .sort();
}

// Its own manager then outlives each command, as it does for someone who stays logged in.
await outputOf('loginctl enable-linger plain', 'root');
// Rootless Docker needs this device, and the guest has no udev to open it to all.
await outputOf('chmod 666 /dev/net/tun', 'root');

t.test('with no engine for them, a user hears why, and can still simulate', async (t) => {
  const { exitCode, stdout } = await guest.run('stormlab doctor --runtime docker', { user: 'plain' });
  t.equal(exitCode, 3);
  t.match(stdout, /docker\.sock: permission denied \(join the group "docker"/);
  const result = await outputOf('stormlab init >&2 && stormlab run scenario.json --json', 'plain');
  t.match(JSON.parse(result), { runtime: 'sim', status: 'passed' });
});

for (const { name, user, client, start, host } of ENGINES) {
  const rootless = user === 'plain';
  t.test(`${rootless ? 'rootless ' : ''}${name}`, async (t) => {
    const shell = (script) => outputOf(host ? `export DOCKER_HOST=${host}; ${script}` : script, user);
    await outputOf(`${start} || { journalctl --user --no-pager --lines 20; false; }`, user);
    const writes = Object.entries(FILES).map(
      ([file, scenario]) => `echo ${quote(JSON.stringify(scenario))} >${file}`,
    );
    await shell([...writes, `${client} info`].join(' && '));

    const diagnosis = await shell('stormlab doctor --runtime docker');
    t.match(diagnosis, new RegExp(`docker: works\n  ${name} \\d`));
    t.match(diagnosis, 'Links are impaired by netem.');
    t.match(diagnosis, /CPU limits work.*cgroup v2, systemd/);

    const result = JSON.parse(await shell('stormlab run storm.json --runtime docker --json'));
    t.match(result, {
      status: 'passed',
      metrics: { converged: true },
      environment: { engineName: name, rootless, cgroup: 2, cgroupDriver: 'systemd', impairment: 'netem' },
    });
    t.equal(`v${result.environment.node}\n`, await shell('/usr/bin/node --version'), "it is Debian's Node");
    t.same(
      result.byRouter.map(({ lsas }) => lsas),
      [3, 3, 3].map((routerLsas) => routerLsas + EXTERNALS),
    );
    t.ok(result.metrics.convergenceSeconds >= DELAY_MS / 1000, 'the storm had to cross a delayed link');
    t.notMatch(result.fidelity.warnings.join('\n'), /not enforced|changed from outside/);

    await shell('stormlab up idle.json --runtime docker --timeout 10m');
    try {
      t.same(await kernelLimits(), Object.values(IDLE_CPU).sort(), 'the kernel holds each limit, unrounded');
      const ping = await shell('stormlab exec c -- ping -c 2 10.255.0.1');
      t.ok(Number(/rtt \S+ = ([\d.]+)/.exec(ping)?.[1]) >= 2 * DELAY_MS, 'a ping is delayed each way', {
        ping,
      });
    } finally {
      await shell('stormlab down');
    }
    t.equal(await shell(`${client} ps --all --quiet`), '', 'no container is left');
  });
}
