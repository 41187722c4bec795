import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { acquireEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { ensureImage } from '../../orchestrator/runtimes/docker/image.js';
import { loadRouterConfig } from '../../orchestrator/standalone/config.js';
import { namespace } from '../support/namespace.js';
import { needsPrograms } from '../support/needs.js';
import { needsRoot, needsRuntime, saved, scratch, STORMLAB, stormlab, until } from '../support/real-time.js';

const SAMPLE = join(import.meta.dirname, 'samples/router-1.yaml');

const BIRD = `
  router id 192.0.2.2;
  protocol device { scan time 1; }
  protocol kernel { ipv4 { export all; }; }
  protocol static { ipv4; route 198.51.100.0/24 blackhole; }
  protocol ospf v2 {
    ipv4 { import all; export where source = RTS_STATIC; };
    area 0 { interface "far" { type ptp; hello 1; dead 8; retransmit 2; }; };
  }`;

t.test(
  "a router run from its own file trades routes with Debian's BIRD",
  { ...needsRoot(), ...needsPrograms('bird', 'birdc') },
  async (t) => {
    const folder = scratch(t);
    const [ours, theirs] = await Promise.all([namespace(t), namespace(t)]);
    const router = ours.run(...STORMLAB, 'router', SAMPLE);
    t.teardown(() => router.kill());
    await new Promise((resolve) =>
      router.stderr
        .on('data', (text) => /Waiting for an IPv4 address on near/.test(text) && resolve())
        .on('end', resolve),
    );

    await ours.run(
      'ip',
      'link',
      'add',
      'near',
      'type',
      'veth',
      'peer',
      'name',
      'far',
      'netns',
      String(theirs.pid),
    );
    for (const [side, name, address] of [
      [ours, 'near', '10.9.0.1/30'],
      [theirs, 'far', '10.9.0.2/30'],
    ]) {
      await side.run('ip', 'address', 'add', address, 'dev', name);
      await side.run('ip', 'link', 'set', name, 'up');
    }
    writeFileSync(join(folder, 'bird.conf'), BIRD);
    const control = ['-s', join(folder, 'bird.ctl')];
    const bird = theirs.run('bird', '-f', '-c', join(folder, 'bird.conf'), ...control);
    t.teardown(() => bird.kill());

    await until("we have BIRD's route", async () =>
      /198.51.100.0\/24 via 10.9.0.2 dev near proto (ospf|188)/.test(await ours.routes()),
    );
    await until('BIRD has ours', async () => /203.0.113.0\/24 via 10.9.0.1/.test(await theirs.routes()));
    t.match((await execa('birdc', [...control, 'show ospf neighbors'])).stdout, /192\.0\.2\.1\s+\d+\s+Full/);

    router.kill('SIGTERM');
    t.match(await router, { exitCode: 0, stderr: /near: neighbour 192.0.2.2 is Full/ });
    t.notMatch(await ours.routes(), /198.51.100.0/, 'it removes its routes as it ends');
  },
);

const IN_THE_IMAGE = [
  {
    format: 'JSON in the default place',
    text: '{ "routerId": "192.0.2.1", "interfaces": [{ "name": "lo" }] }',
    path: '/etc/stormlab/router.json',
  },
  {
    format: 'YAML',
    text: 'routerId: 192.0.2.1\ninterfaces:\n  - name: lo\n',
    path: '/router.yaml',
    Cmd: ['/router.yaml'],
  },
];

for (const { format, text, path, Cmd } of IN_THE_IMAGE)
  t.test(
    `the image's entry point is that router, from ${format}`,
    await needsRuntime('docker'),
    async (t) => {
      const engine = await acquireEngine();
      t.teardown(engine.release);
      const { router: Image } = await ensureImage(engine, () => undefined);
      const file = join(scratch(t), 'router');
      writeFileSync(file, text);
      const HostConfig = {
        NetworkMode: 'none',
        CapAdd: ['NET_ADMIN'],
        Binds: [`${file}:${path}:ro`],
      };
      const container = await engine.docker.createContainer({ Image, Cmd, HostConfig });
      try {
        await container.start();
        const logs = async () => String(await container.logs({ stdout: true, stderr: true }));
        await until('it has spoken', async () => /running on|rror/.test(await logs()));
        t.match(await logs(), /Router 192.0.2.1 is running on lo/);
        await container.stop({ t: 60 });
        t.equal((await container.inspect()).State.ExitCode, 0);
      } finally {
        await container.remove({ force: true });
      }
    },
  );

t.test('a configuration file is read as a scenario would be', async (t) => {
  t.match(loadRouterConfig(SAMPLE), {
    routerId: 0xc0000201,
    interfaces: [{ name: 'near', type: 'point-to-point', cost: 5, settings: { helloIntervalMs: 1000 } }],
    externals: [{ address: 0xcb007100, length: 24, count: 1 }],
  });
  const file = saved(scratch(t), 'bad.json', { interfaces: [{ name: 'eth0', cots: 5 }] });
  const { exitCode, stderr } = await stormlab(['router', file]);
  t.equal(exitCode, 2);
  t.match(stderr, /"routerId" is missing/);
  t.match(stderr, /bad.json:5:7 {2}interfaces\[0\].cots: unknown key "cots". Did you mean "cost"\?/);
});
