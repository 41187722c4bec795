/** The time to build a ring with twice as many links as nodes, each end addressed and up. Images exist beforehand. */

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import pMap from 'p-map';
import { acquireEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { ensureImage } from '../../orchestrator/runtimes/docker/image.js';
import { RUNTIMES } from '../../orchestrator/runtimes/index.js';
import { LAB_OPTIONS } from '../support/lab.js';
import { planOf } from '../support/plans.js';
import { containerPids } from './processes.js';
import { ringOf } from './storms.js';

const AT_ONCE = { concurrency: 8 };
const IDLE = ['sleep', '600'];

const pairsOf = (nodes) =>
  planOf({ topology: ringOf(nodes) }).links.map(({ ends }) => ends.map(({ router }) => router));
const subnetOf = (link) => `10.77.${link}`;

async function timed(work) {
  const startMs = performance.now();
  await work();
  return { seconds: (performance.now() - startMs) / 1000 };
}

async function withImage(work) {
  const engine = await acquireEngine();
  try {
    return await work(engine.docker, (await ensureImage(engine, () => undefined)).router);
  } finally {
    await engine.release();
  }
}

/** Until the routers are released. */
export async function stormlab(runtimeName, nodes) {
  const plan = planOf({ topology: ringOf(nodes) });
  const runtime = await RUNTIMES[runtimeName]();
  if (runtimeName === 'docker') await withImage(() => undefined);
  let lab;
  try {
    return await timed(async () => (lab = await runtime.start(plan, LAB_OPTIONS)));
  } finally {
    await lab?.stop();
  }
}

/** The floor for containers: nothing but `sleep` in them, and one `ip` for all links and one for each node. */
export function dockerode(nodes) {
  const pairs = pairsOf(nodes);
  return withImage(async (docker, image) => {
    const containers = [];
    const start = async () => {
      const HostConfig = { NetworkMode: 'none', LogConfig: { Type: 'none' } };
      const container = await docker.createContainer({
        Image: image,
        Entrypoint: IDLE,
        NetworkDisabled: true,
        HostConfig,
      });
      containers.push(container);
      await container.start();
      return container.id;
    };
    try {
      return await timed(async () => {
        const pids = containerPids(await pMap(Array.from({ length: nodes }), start, AT_ONCE));
        const links = pairs.map(
          ([a, b], n) => `link add e${n} netns ${pids[a]} type veth peer name e${n} netns ${pids[b]}\n`,
        );
        await execa('ip', ['-batch', '-'], { input: links.join('') });
        const configure = (pid, node) => {
          const lines = pairs.flatMap((ends, n) =>
            ends.includes(node)
              ? `address add ${subnetOf(n)}.${ends.indexOf(node) + 1}/30 dev e${n}\nlink set e${n} up\n`
              : [],
          );
          return execa('nsenter', [`--target=${pid}`, '--net', 'ip', '-batch', '-'], {
            input: lines.join(''),
          });
        };
        await pMap(pids, configure, AT_ONCE);
      });
    } finally {
      await pMap(containers, (container) => container.remove({ force: true }), AT_ONCE);
    }
  });
}

export function compose(nodes) {
  const pairs = pairsOf(nodes);
  return withImage(async (_, image) => {
    const folder = mkdtempSync(join(tmpdir(), 'bench-'));
    const service = (node) => ({
      image,
      entrypoint: IDLE,
      networks: pairs.flatMap((ends, n) => (ends.includes(node) ? `link${n}` : [])),
    });
    const file = {
      version: '3',
      services: Object.fromEntries(
        Array.from({ length: nodes }, (_, node) => [`node${node}`, service(node)]),
      ),
      networks: Object.fromEntries(
        pairs.map((_, n) => [
          `link${n}`,
          { internal: true, ipam: { config: [{ subnet: `${subnetOf(n)}.0/29` }] } },
        ]),
      ),
    };
    writeFileSync(join(folder, 'docker-compose.yml'), JSON.stringify(file));
    const call = (...args) =>
      execa('docker-compose', args, { cwd: folder, env: { COMPOSE_HTTP_TIMEOUT: '600' } });
    try {
      return await timed(() => call('up', '--detach'));
    } finally {
      await call('down', '--timeout', '0');
      rmSync(folder, { recursive: true });
    }
  });
}

/** `inited` keeps Mininet from raising the host's own kernel limits. */
const MININET = `
import json, sys, time
from mininet.net import Mininet
Mininet.inited = True
nodes, pairs = json.load(sys.stdin)
start = time.monotonic()
net = Mininet(controller=None)
hosts = [net.addHost(f'h{n}', ip=None) for n in range(nodes)]
for n, (a, b) in enumerate(pairs):
    net.addLink(hosts[a], hosts[b], params1={'ip': f'10.77.{n}.1/30'}, params2={'ip': f'10.77.{n}.2/30'})
net.start()
print(time.monotonic() - start)
net.stop()
`;

export async function mininet(nodes) {
  const input = JSON.stringify([nodes, pairsOf(nodes)]);
  const { stdout } = await execa('unshare', ['--net', '/usr/bin/python3', '-c', MININET], { input });
  return { seconds: Number(stdout) };
}
