import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { acquireEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { findCgroups } from '../../orchestrator/runtimes/leftovers/cgroup-tree.js';
import { cpuQuota, enforceCpuLimit } from '../../orchestrator/runtimes/real-time/cpu-quota.js';
import { engineProxy } from '../support/engine-proxy.js';
import { labOf, needsRuntime, quick, saved, scratch, stormlab } from '../support/real-time.js';

const PAIR = { routers: ['a', 'b'], links: [['a', 'b']] };

/** What runc 1.3.2 and later make of a quota under systemd: addCPUQuota in opencontainers/cgroups. */
function asRuncRounds(quotaUs, periodUs) {
  const perSecond = Math.floor((quotaUs * 1e6) / periodUs);
  if (quotaUs <= 0 || perSecond % 10_000 === 0) return quotaUs;
  return Math.floor((Math.ceil(perSecond / 10_000) * 10_000 * periodUs) / 1e6);
}

function roundedCgroup(share) {
  const { quotaUs, periodUs } = cpuQuota(share);
  let limit = asRuncRounds(quotaUs, periodUs) / periodUs;
  return { cpuLimit: async () => limit, setQuota: async (quota, period) => void (limit = quota / period) };
}

t.test('every share that runc rounds is put right', async (t) => {
  t.equal(await roundedCgroup(0.005).cpuLimit(), 0.01);
  t.equal(await roundedCgroup(0.025).cpuLimit(), 0.03);
  const shares = fc.oneof(fc.double({ min: 0.001, max: 64, noNaN: true }), fc.constantFrom(0.012, 0.995));
  const property = fc.asyncProperty(shares, async (share) => {
    const cgroup = roundedCgroup(share);
    await enforceCpuLimit('a', share, cgroup);
    return Math.abs((await cgroup.cpuLimit()) / share - 1) < 0.001;
  });
  await t.resolves(fc.assert(property, { seed: 1, numRuns: 2000 }));
});

t.test('a quota that cannot be put right is an error', async (t) => {
  const cgroup = { ...roundedCgroup(0.012), setQuota: () => Promise.reject(new Error('read-only')) };
  await t.rejects(
    enforceCpuLimit('a', 0.012, cgroup),
    /limit of 0.012, but the kernel reports 0.01999.*read-only/,
  );
});

/** From the host's own files, and not by way of the fabric. */
function kernelLimitOf(container) {
  const [quota, period] = findCgroups((name) => name.includes(container))
    .flatMap((folder) =>
      ['cpu.max', 'cpu.cfs_quota_us', 'cpu.cfs_period_us'].map((name) => join(folder, name)),
    )
    .filter(existsSync)
    .flatMap((file) => readFileSync(file, 'utf8').split(' '))
    .map(Number);
  return quota > 0 ? Number((quota / period).toFixed(4)) : null;
}

await t.test('with a real engine', await needsRuntime('docker'), async (t) => {
  const engine = await acquireEngine();
  t.teardown(engine.release);

  await t.test(
    'behind a stand-in for the runc that rounds, the kernel holds the share asked for',
    async (t) => {
      const DOCKER_HOST = await engineProxy(t, engine.endpoint, {
        info: { CgroupDriver: 'systemd' },
        update: (limits) => ({ ...limits, CpuQuota: asRuncRounds(limits.CpuQuota, limits.CpuPeriod) }),
      });
      t.intercept(process, 'env', { value: { ...process.env, DOCKER_HOST } });
      const { lab } = await labOf(t, 'docker', quick(PAIR), { open: true });
      const [a, b] = [0, 1].map((router) => lab.execTarget(router).container);
      const limit = (router, cpu) =>
        lab.apply([{ type: 'limit', router, limits: { cpu, processing: null } }]);
      for (const cpu of [0.012, 0.005, null, 0.5, 0.995, 0.025]) {
        await limit(0, cpu);
        t.same([kernelLimitOf(a), kernelLimitOf(b)], [cpu, null], `cpu ${cpu}`);
      }
      await limit(1, 0.125);
      await engine.docker.getContainer(b).update({ CpuQuota: 2600, CpuPeriod: 20_000 });
      await lab.stop();
      t.match(lab.warnings, [/limit of b was changed from outside during the run, from 0.125 to 0.13\./]);
    },
  );

  await t.test('doctor asks for a share that runc would round, and tells if it cannot be had', async (t) => {
    const rounded = [];
    const update = (limits) => {
      const CpuQuota = asRuncRounds(limits.CpuQuota, limits.CpuPeriod);
      rounded.push(CpuQuota !== limits.CpuQuota);
      return { ...limits, CpuQuota };
    };
    const doctor = async (CgroupDriver) => {
      const DOCKER_HOST = await engineProxy(t, engine.endpoint, { info: { CgroupDriver }, update });
      return (await stormlab(['doctor', '--runtime', 'docker'], { env: { DOCKER_HOST } })).stdout;
    };
    // Under cgroupfs the fabric is given no cgroups to write to.
    const [corrected, uncorrected] = await Promise.all([doctor('systemd'), doctor('cgroupfs')]);
    t.same(rounded, [true, true]);
    t.match(corrected, /CPU limits work, fractions of a percent too .*systemd driver/);
    t.match(
      uncorrected,
      /CPU limits do not work.*0\.125, but the kernel reports 0\.13, and that could not be/,
    );
  });

  await t.test('a Podman that is too old to change a limit is refused', async (t) => {
    const info = { BuildahVersion: '1.23.1', ServerVersion: '3.4.4' };
    const env = { DOCKER_HOST: await engineProxy(t, engine.endpoint, { info }) };
    t.match(await stormlab(['doctor', '--runtime', 'docker'], { env }), {
      exitCode: 3,
      stdout: /it is Podman 3\.4\.4, and 4 or later is needed/,
    });
  });

  await t.test(
    'a rootless one that lacks the cpu controller refuses even a later limit at once',
    async (t) => {
      const DOCKER_HOST = await engineProxy(t, engine.endpoint, {
        info: { SecurityOptions: ['name=rootless'], CgroupVersion: '2', CpuCfsQuota: false },
      });
      const cwd = scratch(t);
      const events = [{ at: '5s', type: 'router-change', routers: ['a'], cpu: 0.1 }];
      const file = saved(cwd, 's.json', quick(PAIR, { events }));
      const { exitCode, stderr } = await stormlab(['run', file], { cwd, env: { DOCKER_HOST } });
      t.equal(exitCode, 3);
      t.match(stderr, /cannot enforce "cpu" limits.*Delegate=cpu.*engine that runs as root/);
      t.notMatch(stderr, /Preparing the image/);
    },
  );
});
