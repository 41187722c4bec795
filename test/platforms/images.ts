/** Debian 13's FRR 10 and BIRD 3 as a user's own images. Their C library is newer than that of our Node. */

import { createReadStream } from 'node:fs';
import t from 'tap';
import { DAEMON_PACKAGES, daemonRoot } from '../../scripts/platforms/daemon-roots.js';
import { network } from '../interop/networks.js';
import { importImage, takesItsLines, tellsRejectedLines, TRUST } from '../interop/own-builds.js';
import { drill } from '../interop/drill.js';
import { VERSIONS } from '../interop/versions.js';
import { labOf } from '../support/real-time.js';

const imageOf = async (kind) => importImage(t, createReadStream(await daemonRoot(DAEMON_PACKAGES[kind])));
const images = { frr: await imageOf('frr'), bird: await imageOf('bird') };

t.test('they run, with their further lines and their own clients', async (t) => {
  const { lab, index } = await takesItsLines(t, 'docker', images);
  t.match(lab.environment, { frr: /^10\./, bird: /^3\./ });
  t.match((await lab.exec(index('f'), ['vtysh', '-c', 'show running-config'])).stdout, /zebra work-queue 17/);
  t.match((await lab.exec(index('b'), ['birdc', 'show ospf'])).stdout, /scheduler tick: 2/);
});

t.test('a line that they reject is told', (t) => tellsRejectedLines(t, 'docker', images));

t.test("two versions of FRR share a network, and the image's restarts gracefully", async (t) => {
  const ospf = { gracefulRestart: true };
  const events = [{ at: '1s', type: 'rolling-restart', routers: ['f2'], graceful: true }];
  const own = { f1: { ospf }, f2: { ospf, image: images.frr } };
  const scenario = network(['f1', 'f2'], { links: [['f1', 'f2']] }, { events }, own);
  const { lab, liveObserver, storm } = await drill(t, 'docker', scenario, TRUST);
  await storm();
  t.equal(
    liveObserver.observer.loads[1].packetsDropped,
    0,
    'the sockets on which FRR 10 only sends drop nothing',
  );
  t.match(lab.environment.frr, new RegExp(`^(${VERSIONS.frr}, )?10\\.\\d[^,]*$`));
});

t.test('an image without the daemon is told with its router', (t) =>
  t.rejects(
    labOf(
      t,
      'docker',
      network(['o', 'f'], { links: [['o', 'f']] }, {}, { f: { image: images.bird } }),
      TRUST,
    ),
    { name: 'MachineError', message: /^Router f cannot run FRR from ".*": there is no ospfd in \/usr/ },
  ),
);
