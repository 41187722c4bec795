import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { candidateEndpoints } from '../../orchestrator/runtimes/docker/endpoints.js';
import { withEngine, acquireEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { ensureImage } from '../../orchestrator/runtimes/docker/image.js';
import { LAB_LABEL, ROLE_LABEL } from '../../orchestrator/runtimes/docker/leftovers.js';
import { scratchFolder } from '../../orchestrator/runtimes/leftovers/names.js';
import { needsRuntime, quick, saved, scratch, stormlab, tracesOf } from '../support/real-time.js';

function homeWithContext(t, current) {
  const home = scratch(t);
  const meta = join(home, '.docker/contexts/meta', createHash('sha256').update('lab').digest('hex'));
  mkdirSync(meta, { recursive: true });
  writeFileSync(
    join(meta, 'meta.json'),
    JSON.stringify({ Endpoints: { docker: { Host: `unix://${home}/lab.sock` } } }),
  );
  writeFileSync(join(home, '.docker/config.json'), JSON.stringify({ currentContext: current }));
  return home;
}

t.test("engines are looked for in the order of Docker's client", async (t) => {
  const home = homeWithContext(t, 'lab');
  const urls = (env) => candidateEndpoints(env, home).endpoints.map(({ url }) => url.replace(home, '~'));
  t.same(urls({ XDG_RUNTIME_DIR: `${home}/run` }), [
    'unix://~/lab.sock',
    'unix:///var/run/docker.sock',
    'unix://~/run/docker.sock',
    'unix://~/.docker/run/docker.sock',
    'unix://~/.docker/desktop/docker.sock',
    'unix:///run/podman/podman.sock',
    'unix://~/run/podman/podman.sock',
  ]);
  t.same(urls({ DOCKER_CONTEXT: 'lab' }), ['unix://~/lab.sock']);
  t.same(urls({ DOCKER_CONTEXT: 'lab', DOCKER_HOST: `unix://${home}/host.sock` }), ['unix://~/host.sock']);
  t.throws(() => urls({ DOCKER_CONTEXT: 'other' }), /DOCKER_CONTEXT names "other"/);
});

t.test('an engine that was named and is absent is an error, and no other stands in', async (t) => {
  const folder = scratch(t);
  const env = { DOCKER_HOST: `unix://${folder}/absent.sock` };
  const file = saved(folder, 's.json', quick({ routers: ['a'] }));
  const [run, doctor] = await Promise.all([
    stormlab(['run', file, '--runtime', 'docker'], { env, cwd: folder }),
    stormlab(['doctor', '--runtime', 'docker'], { env }),
  ]);
  t.match(run, { exitCode: 3, stderr: /DOCKER_HOST, unix:.*absent.sock: no such socket/ });
  t.match(doctor, { exitCode: 3, stdout: /docker: cannot run here/ });
});

const both = { ...(await needsRuntime('docker')), ...(await needsRuntime('netns')) };

await withEngine(async () => {
  await t.test('doctor tries every runtime', { ...both }, async (t) => {
    const { runtimes } = JSON.parse((await stormlab(['doctor', '--json'])).stdout);
    for (const name of ['docker', 'netns', 'sim'])
      t.match(
        runtimes.find(({ runtime }) => runtime === name),
        { works: true },
        name,
      );
  });

  await t.test('clean removes what a dead run has left', { ...both }, async (t) => {
    const { pid } = await execa('sh', ['-c', 'echo $$']).then(({ stdout }) => ({ pid: Number(stdout) }));
    const name = `stormlab-${pid}-abcdef`;
    const engine = await acquireEngine();
    const { router: Image } = await ensureImage(engine, () => undefined);
    await engine.docker.createContainer({
      Image,
      name: `${name}-0-a`,
      Labels: { [LAB_LABEL]: name, [ROLE_LABEL]: 'router' },
    });
    mkdirSync(scratchFolder(name));
    t.equal((await stormlab(['clean'])).exitCode, 0);
    t.same(await tracesOf(pid), []);
  });
});
