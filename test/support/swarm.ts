/**
 * A swarm on this machine. Each engine has network, mount, PID, host-name and time namespaces of its own, and the
 * switch between them is a bridge in one more network namespace. All of it ends with this process.
 */

import { execa } from 'execa';
import { connect } from '../../orchestrator/runtimes/docker/connect.js';
import { ensureImage } from '../../orchestrator/runtimes/docker/image.js';
import {
  privateEngineRefusal,
  startPrivateEngine,
} from '../../orchestrator/runtimes/docker/private-engine.js';
import { finished } from '../../orchestrator/runtimes/docker/host-image.js';
import { missingPrograms, systemPath } from '../../orchestrator/runtimes/real-time/host-programs.js';
import { until } from './lab.js';
import { needs } from './needs.js';

/** Room for a link's 1500 bytes and VXLAN's 50, and not a byte more. */
export const UNDERLAY_MTU = 1550;
export const SWITCH_ADDRESS = '192.0.2.254';
export const REGISTRY = `${SWITCH_ADDRESS}:5000`;

export const needsSwarm = async () =>
  needs((await privateEngineRefusal()) ?? missingPrograms('ip', 'nsenter'));

const env = { PATH: systemPath() };
const inside = (pid, argv, options = {}) =>
  execa('nsenter', ['--target', `${pid}`, '--net', ...argv], { env, ...options });
const ip = (pid, ...lines) => inside(pid, ['ip', '-batch', '-'], { input: `${lines.join('\n')}\n` });

async function startSwitch() {
  const holder = execa('unshare', ['--net', 'sh', '-c', 'echo ready; read -r _'], { env, reject: false });
  await new Promise((resolve, reject) => holder.stdout.once('data', resolve).once('end', reject));
  await ip(
    holder.pid,
    'link set dev lo up',
    `link add name switch mtu ${UNDERLAY_MTU} up type bridge forward_delay 0`,
    `address add ${SWITCH_ADDRESS}/24 dev switch`,
  );
  return { holder };
}

function startHost(number, aheadSeconds) {
  const name = `host${number}`;
  const named = ['sh', '-c', 'echo "$0" >/proc/sys/kernel/hostname && exec "$@"', name];
  const engine = startPrivateEngine((dockerd) => [
    ...['unshare', '--uts', '--time', `--monotonic=${aheadSeconds}`, '--fork', ...named],
    // The second keeps Docker's default bridge, as real hosts do.
    ...dockerd.filter((flag) => number !== 2 || flag !== '--bridge=none'),
    ...['--host', 'unix:///run/docker.sock', '--insecure-registry', REGISTRY],
  ]);
  return {
    name,
    address: `192.0.2.${number}`,
    port: `port${number}`,
    engine,
    docker: connect(engine.endpoint),
  };
}

async function plugIn({ address, port, engine, docker }, switchPid) {
  await until(
    'the engine answers',
    async () => (await docker.ping().catch(() => null)) ?? engine.throwIfEnded(),
  );
  const mtu = `mtu ${UNDERLAY_MTU}`;
  await ip(
    switchPid,
    `link add name ${port} ${mtu} master switch up type veth peer name eth0 ${mtu} netns ${engine.pid}`,
  );
  await ip(engine.pid, 'link set dev lo up', `address add ${address}/24 dev eth0`, 'link set dev eth0 up');
}

/**
 * One host for each entry, which says how far its clock is ahead. The first is the manager. Swarm's `ingress`
 * network shares the tunnels' port, as on real hosts; without it, a tunnel that is left shows by that port.
 */
export async function startSwarm(t, aheadSeconds, { ingress }) {
  const { holder } = await startSwitch();
  const hosts = aheadSeconds.map((ahead, index) => startHost(index + 1, ahead));
  t.teardown(async () => {
    await Promise.all(hosts.map(({ engine }) => engine.stop()));
    holder.stdin.end();
    await holder;
  });
  await Promise.all(hosts.map((host) => plugIn(host, holder.pid)));
  const [manager, ...workers] = hosts;
  const { docker, engine } = manager;
  const own = ({ address }) => ({ ListenAddr: `${address}:2377`, AdvertiseAddr: address });
  await docker.swarmInit(own(manager));
  const hasIngress = async () => (await docker.listNetworks()).some(({ Ingress }) => Ingress);
  if (!ingress) {
    await until('there is an ingress network', hasIngress);
    await until('it is removed', () =>
      docker
        .getNetwork('ingress')
        .remove()
        .then(
          () => true,
          () => false,
        ),
    );
  }
  const JoinToken = (await docker.swarmInspect()).JoinTokens.Worker;
  const RemoteAddrs = [`${manager.address}:2377`];
  await Promise.all(
    workers.map((worker) => worker.docker.swarmJoin({ ...own(worker), RemoteAddrs, JoinToken })),
  );
  const ready = async () => (await docker.listNodes()).filter(({ Status }) => Status.State === 'ready');
  await until('all have joined', async () => (await ready()).length === hosts.length);
  process.env.DOCKER_HOST = engine.endpoint.url;

  return {
    hosts,
    docker,
    onSwitch: (argv, options = {}) => inside(holder.pid, argv, options),
    onHost: (host, argv) => inside(host.engine.pid, argv),
    /** The way without a registry: `docker save`, then `docker load` on each worker. */
    async copyImage() {
      const info = await docker.info();
      const { router } = await ensureImage(
        { docker, info, endpoint: engine.endpoint, async release() {} },
        () => {},
      );
      const copy = async (to) =>
        finished(to.docker, await to.docker.loadImage(await docker.getImage(router).get()));
      await Promise.all(workers.map(copy));
    },
    /** All that runs have left on the hosts given. */
    async traces(living = hosts) {
      const named = [...(await docker.listServices()), ...(await docker.listSecrets())];
      const onHosts = living.map(async (host) => [
        ...(await host.docker.listContainers({ all: true })).map(({ Names }) => Names[0]),
        ...(!ingress && (await inside(host.engine.pid, ['ss', '-Hlun', 'sport', '4789'])).stdout
          ? [`VXLAN on ${host.name}`]
          : []),
      ]);
      return [...named.map(({ Spec }) => Spec.Name), ...(await Promise.all(onHosts)).flat()];
    },
  };
}
