import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import t from 'tap';
import { failureIn } from '../../orchestrator/runtimes/docker/build-output.js';
import { connect } from '../../orchestrator/runtimes/docker/connect.js';
import { parseLdd } from '../../orchestrator/runtimes/docker/host-files.js';
import { REGISTRY_BASE } from '../../orchestrator/runtimes/docker/image.js';
import {
  privateEngineRefusal,
  startPrivateEngine,
} from '../../orchestrator/runtimes/docker/private-engine.js';
import { findProgram } from '../../orchestrator/runtimes/real-time/host-programs.js';
import { needs } from '../support/needs.js';
import { scratch, stormlab, until } from '../support/real-time.js';

t.test("ldd's output is read in each distribution's form", async (t) => {
  const paths = (...lines) => parseLdd(lines.map((line) => `\t${line}`).join('\n'));
  t.same(paths('linux-vdso.so.1 (0x00007ffd1a5f2000)', 'libgone.so.1 => not found', 'statically linked'), []);
  t.same(paths('/lib64/ld-linux-x86-64.so.2 => /usr/lib64/ld-linux-x86-64.so.2 (0x00007f30c1a00000)'), [
    '/lib64/ld-linux-x86-64.so.2',
  ]);
  t.same(paths('libc.musl-x86_64.so.1 => /lib/ld-musl-x86_64.so.1 (0x7f5c3e200000)'), [
    '/lib/ld-musl-x86_64.so.1',
  ]);
  t.same(paths('libuv.so.1 => /home/a b/env (2)/bin/../lib/libuv.so.1 (0x00007f0a18835000)'), [
    '/home/a b/env (2)/bin/../lib/libuv.so.1',
  ]);
});

t.test("a build's failure is found in either field, with what its last step said", async (t) => {
  const steps = [{ stream: 'Step 1/2 : FROM base\nfine\n' }, { stream: 'Step 2/2 : RUN node\n' }];
  const said = { stream: '\u001b[91mCannot load a builtin\n 1: 0x7f12 node::Abort()\n\u001b[0m' };
  t.equal(failureIn([...steps, said]), null);
  for (const failed of [{ error: 'code 134' }, { errorDetail: { message: 'code 134' } }])
    t.equal(failureIn([...steps, said, failed]), 'code 134\nCannot load a builtin');
  t.match(failureIn([{ errorDetail: { code: 125 } }]), /125/);
});

// The engine is the test's own, and has no network, so no registry is asked.
t.test('bases', needs(await privateEngineRefusal()), async (t) => {
  const engine = startPrivateEngine();
  t.teardown(engine.stop);
  const docker = connect(engine.endpoint);
  await until('it answers', () => docker.ping().catch(() => false));

  /** Builds the image with an `ldd` whose output passes through `filter`. */
  function buildWithLdd(filter) {
    const folder = scratch(t);
    writeFileSync(join(folder, 'ldd'), `#!/bin/sh\n${findProgram('ldd')} "$@" | ${filter}\n`, {
      mode: 0o755,
    });
    const PATH = [folder, process.env.PATH].join(delimiter);
    return stormlab(['image', '--json'], {
      env: { PATH, DOCKER_HOST: engine.endpoint.url, STORMLAB_BASE_IMAGE: undefined },
    });
  }
  const WITHOUT_LIBRARY = "grep -v 'libstdc++'";

  const neither = await buildWithLdd(WITHOUT_LIBRARY);
  t.equal(neither.exitCode, 3);
  t.match(
    neither.stderr,
    /could not be built:\n {2}on this machine's own files: .*libstdc\+\+.*\n {2}on node:20-bookworm-slim: \S/s,
    'where no base will do, each has its reason',
  );

  const arch = await buildWithLdd(String.raw`sed -E 's,^\s(/lib[^ ]*/ld-[^ ]+) \(,\t\1 => /usr\1 (,'`);
  t.match(arch, { exitCode: 0, stdout: /"base": "stormlab-base:/ }, 'an interpreter with an arrow is found');

  const [repo, tag] = REGISTRY_BASE.split(':');
  await docker.getImage(JSON.parse(arch.stdout).base).tag({ repo, tag });
  const second = await buildWithLdd(WITHOUT_LIBRARY);
  t.equal(JSON.parse(second.stdout).base, REGISTRY_BASE, "where this machine's files fail, the next is used");
  t.match(second.stderr, /could not be built on this machine's own files: .*libstdc\+\+/s, 'and it says why');
});
