import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { sweep } from '../../../../orchestrator/experiments/sweep.js';
import { asManager } from '../../../../orchestrator/runtimes/swarm/manager.js';
import { loginFor } from '../../../../orchestrator/runtimes/swarm/registry-login.js';
import { routerSizes } from '../../../../orchestrator/runtimes/swarm/router-tasks.js';
import { swarmSettings } from '../../../../orchestrator/runtimes/swarm/settings.js';
import { planTunnels } from '../../../../orchestrator/runtimes/swarm/tunnel-plan.js';
import { planOf } from '../../../support/plans.js';
import { scratch } from '../../../support/real-time.js';

t.test('settings are read as people write them, and a wrong one is named', async (t) => {
  t.same(swarmSettings({ STORMLAB_REGISTRY: '' }), {
    registry: null,
    constraints: [],
    port: 0,
    overcommit: 1,
  });
  const env = {
    STORMLAB_REGISTRY: 'hub.example.org:5000/lab/',
    STORMLAB_SWARM_CONSTRAINTS: 'node.role != manager, node.labels.lab==yes',
  };
  t.match(swarmSettings(env), {
    registry: /^hub\.example\.org:5000\/lab$/,
    constraints: ['node.role != manager', 'node.labels.lab==yes'],
  });
  for (const [name, value] of [
    ['STORMLAB_REGISTRY', 'https://hub.example.org'],
    ['STORMLAB_SWARM_CONSTRAINTS', 'workers'],
    ['STORMLAB_SWARM_PORT', '70000'],
    ['STORMLAB_SWARM_OVERCOMMIT', '0'],
  ]) {
    t.throws(() => swarmSettings({ [name]: value }), { message: `${name} is "${value}". It should be` });
  }
});

t.test("a login is taken from Docker's file, or from its credential helper", async (t) => {
  const folder = scratch(t);
  const config = {
    auths: {
      'a.example:5000': { auth: btoa('ann:pass:word') },
      'https://index.docker.io/v1/': { auth: btoa('hub:x') },
    },
    credHelpers: { 'b.example': 'test' },
  };
  writeFileSync(join(folder, 'config.json'), JSON.stringify(config));
  const helper = `#!/bin/sh\nread -r server\necho '{"Username":"bob","Secret":"for '$server'"}'\n`;
  writeFileSync(join(folder, 'docker-credential-test'), helper, { mode: 0o755 });
  const login = (prefix) => loginFor(prefix, { DOCKER_CONFIG: folder, PATH: folder });
  t.same(await login('a.example:5000/lab'), {
    serveraddress: 'a.example:5000',
    username: 'ann',
    password: 'pass:word',
  });
  t.match(await login('b.example'), { username: 'bob', password: 'for b.example' });
  t.match(await login('someone'), { username: 'hub' });
  t.same(
    await login('c.example'),
    { serveraddress: 'c.example' },
    "no other registry is sent another's password",
  );
});

t.test('an engine that is no manager says how to get one', async (t) => {
  const refusal = (Swarm, ServerVersion = '27.1.0') =>
    asManager({ endpoint: { url: 'unix:///x' }, info: { ServerVersion, Swarm } }).refusal;
  t.match(refusal({ LocalNodeState: 'inactive' }), 'docker swarm init');
  t.match(refusal({ LocalNodeState: 'active', ControlAvailable: false }), 'is a worker');
  t.match(refusal({ LocalNodeState: 'active', ControlAvailable: true }, '19.03.15'), '20.10 or later');
  t.equal(refusal({ LocalNodeState: 'active', ControlAvailable: true }, '20.10.24+dfsg1'), undefined);
});

t.test('reservations and tunnels allow for the most that events will ask', async (t) => {
  const plan = planOf({
    topology: {
      routers: ['a', { name: 'b', cpu: 0.2 }, 'c'],
      links: [['a', 'b']],
      lans: [{ name: 'lan', routers: ['a', 'b', 'c'] }],
    },
    events: [
      { at: '1s', type: 'router-change', routers: ['b'], cpu: 0.6 },
      { at: '2s', type: 'link-change', links: ['a-b'], mtu: 9000 },
    ],
  });
  t.equal(routerSizes(plan, 1)[1].reservedCores, 0.6);
  t.equal(routerSizes(plan, 2)[1].reservedCores, 0.3);
  t.same(
    planTunnels(plan, [0, 1, 2]).map(({ link, hosts, mtu }) => [link, ...hosts, mtu]),
    [
      [0, 0, 1, 9000],
      [1, 0, 1, 1500],
      [1, 0, 2, 1500],
      [1, 1, 2, 1500],
    ],
  );
  t.same(planTunnels(plan, [0, 0, 0]), []);
});

t.test('--on swarm refuses a scenario that asks for real routers, before it looks for a swarm', async (t) => {
  const scenario = { topology: { generate: 'ring', routers: 3 }, runtime: 'docker' };
  const options = { on: 'swarm', repeat: 2, out: join(scratch(t), 'out') };
  await t.rejects(sweep(scenario, options), /--on swarm .* the runtime is docker\. Add --runtime sim/);
});
