import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import t from 'tap';
import { pack } from 'tar-stream';
import { ROUTER_KINDS } from '../../orchestrator/model/router-kinds/index.js';
import { librariesOf } from '../../orchestrator/runtimes/docker/host-files.js';
import { locate } from '../../orchestrator/runtimes/real-time/peer-packages.js';
import { labOf } from '../support/real-time.js';
import { needsPeers } from './drill.js';
import { network } from './networks.js';
import { importImage, takesItsLines, tellsRejectedLines, TRUST } from './own-builds.js';
import { VERSIONS } from './versions.js';

const [netns, docker] = [await needsPeers('netns'), await needsPeers('docker')];
const pair = (image) => network(['o', 'f'], { links: [['o', 'f']] }, {}, { f: { image } });

/** The installed daemons in an unusual folder, with their libraries. It has no shell, no /etc and no /var. */
async function bareImage(t, kinds) {
  const programs = kinds.flatMap((kind) => ROUTER_KINDS[kind].peer.programs.map(locate));
  const archive = pack();
  for (const path of programs)
    archive.entry({ name: `build/${basename(path)}`, mode: 0o755 }, readFileSync(path));
  for (const path of await librariesOf(programs))
    archive.entry({ name: path.slice(1), mode: 0o755 }, readFileSync(path));
  archive.finalize();
  return importImage(t, archive, ['ENV PATH=/build', 'USER 1000', 'ENTRYPOINT ["/absent"]']);
}

t.test('a line that the daemon rejects is told before the run', { ...netns }, (t) =>
  tellsRejectedLines(t, 'netns'),
);

t.test('netns refuses an image', { ...netns }, (t) =>
  t.rejects(labOf(t, 'netns', pair('my-frr:dev'), TRUST), {
    name: 'InputError',
    message: 'Router f has the image "my-frr:dev", which netns cannot run. Use --runtime docker.',
  }),
);

t.test('an image that holds only the daemons', { ...docker }, async (t) => {
  const image = await bareImage(t, ['frr', 'bird']);
  await t.test('runs them, with their further lines', async (t) => {
    const { lab } = await takesItsLines(t, 'docker', { frr: image, bird: image });
    t.has(lab.environment, VERSIONS);
    t.match(lab.environment.ownImages, new RegExp(`^${image} sha256:[0-9a-f]{64}$`));
  });
});

t.test('a missing image is told with its router', { ...docker }, (t) =>
  t.rejects(labOf(t, 'docker', pair('localhost/absent:dev'), TRUST), {
    name: 'MachineError',
    message:
      /^Router f cannot have the image "localhost\/absent:dev"\. The engine says: .*absent.* Build or pull it/,
  }),
);
