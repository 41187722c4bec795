import t from 'tap';
import { formatAddress } from '../../../router-image/ospf/address.js';
import { simulate } from '../../support/simulate.js';

/** Tries every path of every pair, through the tables as routes.json would give them. */
function count({ plan, observer, routes }) {
  const { routers, links } = observer.truth.network;
  const names = plan.routers.map(({ name }) => name);
  const tables = names.map(routes);
  const between = (a, b) =>
    links.find(({ ends }) => [a, b].every((each) => ends.some(({ router }) => router === each)));
  const carries = (a, b) =>
    between(a, b)?.ends.every(({ carrier, impairment }) => carrier && !impairment.blocked);
  const totals = { pairsReachable: 0, pairsCutOff: 0, pairsLooping: 0 };
  for (const [target, { up, config }] of routers.entries()) {
    const fate = (at, path) => {
      if (at === target) return 0;
      if (path.includes(at)) return 2;
      const next = tables[at][`${formatAddress(config.routerId)}/32`]?.via.map((name) => names.indexOf(name));
      return next ? Math.max(...next.map((each) => (carries(at, each) ? fate(each, [...path, at]) : 1))) : 1;
    };
    const joined = new Set(up ? [target] : []);
    for (const at of joined)
      routers.forEach(({ up }, other) => up && other !== at && carries(at, other) && joined.add(other));
    for (const source of joined) if (source !== target) totals[Object.keys(totals)[fate(source, [])]]++;
  }
  return totals;
}

t.test('in the midst of failures, the running count of pairs equals a count from scratch', async (t) => {
  const seen = { pairsCutOff: 0, pairsLooping: 0 };
  for (let seed = 1; seed <= 30; seed++) {
    const run = await simulate({
      seed,
      topology: { generate: 'ring', routers: 11, chords: seed % 2 ? [4] : [] },
      defaults: { link: { delay: '300ms' }, router: { ospf: { helloInterval: '1s', minLsInterval: '1s' } } },
      events: [
        { at: '1s', type: 'link-down', links: { random: 2 }, for: '3s' },
        { at: '1.4s', type: 'router-down', routers: { random: 1 }, for: '2s' },
        { at: '2s', type: 'link-down', links: { random: 1 }, silent: true },
        { at: '3s', type: 'router-id-change', routers: { random: 1 } },
      ],
      duration: `${850 + 200 * seed}ms`,
    });
    const wanted = count(run);
    t.has(run.rows.at(-1), wanted, `seed ${seed}`);
    for (const key in seen) seen[key] += wanted[key];
  }
  t.ok(seen.pairsCutOff > 0 && seen.pairsLooping > 0, 'both kinds were met');
});
