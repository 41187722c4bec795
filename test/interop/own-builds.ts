/** What must hold of a user's `image` and `config`, whichever versions the images hold. */

import { randomUUID } from 'node:crypto';
import { findEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { finished } from '../../orchestrator/runtimes/docker/build-output.js';
import { folderWith } from '../support/scenario-files.js';
import { labOf } from '../support/real-time.js';
import { drill } from './drill.js';
import { network } from './networks.js';

export const TRUST = { trust: true };

/** Makes an image of a tar stream for as long as the test lasts, and gives its name. */
export async function importImage(t, archive, changes = []) {
  const { docker } = await findEngine();
  const name = `localhost/own-build-${randomUUID()}:dev`;
  const [repo, tag] = name.split(':');
  await finished(docker, await docker.importImage(archive, { repo, tag, changes }));
  const { Id } = await docker.getImage(name).inspect();
  t.teardown(async () => {
    for (const image of await docker.listImages({ filters: { label: ['stormlab.image'] } })) {
      const history = await docker
        .getImage(image.Id)
        .history()
        .catch(() => []);
      if (history.some((step) => step.Id === Id)) await docker.getImage(image.Id).remove({ force: true });
    }
    await docker.getImage(name).remove({ force: true });
  });
  return name;
}

const CONFIGS = {
  'f.conf': `! As FRR saves it.
frr version 8.4
frr defaults traditional
log file /var/log/frr/frr.log
service integrated-vtysh-config
router ospf
 write-multiplier 33
 auto-cost reference-bandwidth 4321
exit
zebra work-queue 17
interface eth0
 ip ospf transmit-delay 7
exit
end
`,
  'b.conf': `define DELAY = 7; # A comment with a brace {
protocol ospf {
  tick 2;
  area 0 { interface "eth*" { priority 7; retransmit DELAY; }; };
}
`,
};

/** The lines take effect, and do again after a crash. FRR's prefix needs our `ip`. */
export async function takesItsLines(t, runtime, images = {}) {
  const at = folderWith(t, CONFIGS);
  const events = [
    { at: '1s', type: 'inject-externals', routers: 'all', count: 300 },
    { at: '2s', type: 'router-down', routers: ['f', 'b'], for: '1s' },
  ];
  const own = {
    f: { image: images.frr, config: at('f.conf'), prefixes: [{ prefix: '192.0.2.0/24', cost: 5 }] },
    b: { image: images.bird, config: at('b.conf') },
  };
  const links = [
    ['o', 'f'],
    ['o', 'b'],
  ];
  const scenario = network(['o', 'f', 'b'], { links }, { events }, own);
  const { lab, index, storm } = await drill(t, runtime, scenario, TRUST);
  await storm();
  const shown = async (name) =>
    (await lab.inspect(index(name), 'interfaces')).map(({ output }) => output).join('\n');
  t.match(await shown('f'), /Transmit Delay is 7 sec/);
  t.match(await shown('b'), /Priority: 7[^]*Retransmit timer: 7/);
  return { lab, index };
}

export async function tellsRejectedLines(t, runtime, images = {}) {
  const at = folderWith(t, {
    'f.conf': 'router ospf\n write-multiplier 20\n timers throttle spff 1 2 3\n',
    'b.conf':
      '# One\nprotocol ospf {\n  area 0 {\n    interface "*" {\n      hello there;\n    };\n  };\n}\n',
  });
  const frr = { image: images.frr, config: at('f.conf') };
  const own = { f1: frr, f2: frr, b: { image: images.bird, config: at('b.conf') } };
  const links = [
    ['f1', 'b'],
    ['f2', 'b'],
  ];
  await t.rejects(labOf(t, runtime, network(['f1', 'f2', 'b'], { links }, {}, own), TRUST), {
    name: 'InputError',
    message: new RegExp(
      'f\\.conf:3  FRR .*on f1 and f2 rejects this line: "timers throttle spff 1 2 3": % .*Unknown command.*\n' +
        '.*b\\.conf:5  BIRD .*on b rejects this line: "hello there;": \\w',
    ),
  });
}
