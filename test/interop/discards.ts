import { routesOf } from '../../orchestrator/experiments/routes-file.js';
import { drill } from './drill.js';
import { ranges } from './networks.js';

/** By kind of border: while both of its ranges have members, and once the advertised one has none. */
const DISCARDS = {
  o: [['172.20.0.0/16', '172.21.0.0/16'], ['172.21.0.0/16']],
  f: [['172.20.0.0/16'], []],
  b: [[], []],
};

export async function discardRoutes(t, runtime, letter) {
  const [atFirst, atLast] = DISCARDS[letter];
  const { lab, liveObserver, storm } = await drill(t, runtime, ranges(letter));
  async function discards(wanted) {
    const { stdout } = await lab.exec(0, ['ip', 'route', 'show', 'type', 'blackhole']);
    t.same(stdout.match(/172\S+/g) ?? [], wanted);
    const held = Object.entries(routesOf(liveObserver.observer, 0)).filter(([, { discard }]) => discard);
    t.same(
      held.map(([prefix]) => prefix),
      wanted,
      'and routes.json says so',
    );
  }
  await discards(atFirst);
  const dead = await lab.exec(0, ['ip', 'route', 'get', '172.20.9.9']);
  t.equal(dead.exitCode !== 0, atFirst.length > 0, 'the kernel has no way to an unused address');
  await storm();
  await discards(atLast);
}
