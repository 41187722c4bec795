import t from 'tap';
import { compareProfiles } from '../../scripts/storm-comparison.js';

const losing = (adjacencyLosses) => ({
  status: adjacencyLosses === 0 ? 'passed' : 'failed',
  metrics: { adjacencyLosses },
});

async function compare(resultOf) {
  const [made, said] = [[], []];
  const comparison = await compareProfiles(0.03, {
    async run(profile, cpu) {
      made.push(`${profile} ${cpu}`);
      return resultOf(profile, cpu);
    },
    say: (line) => said.push(line),
  });
  return { ...comparison, made, said };
}

t.test('a storm that breaks plain OSPF alone passes', async (t) => {
  const { status, made, said, verdict } = await compare((profile) => losing(profile === 'rfc2328' ? 52 : 0));
  t.same([status, made, said], ['passed', ['rfc2328 0.03', 'priority 0.03', 'tuned 0.03'], []]);
  t.match(verdict, 'where rfc2328 lost 52');
});

t.test('a storm that is too easy is made harder, for every profile', async (t) => {
  const { status, made, said, runs } = await compare((profile, cpu) =>
    losing(profile === 'rfc2328' && cpu < 0.03 ? 7 : 0),
  );
  t.equal(status, 'passed');
  t.same(made, ['rfc2328 0.03', 'rfc2328 0.02', 'priority 0.02', 'tuned 0.02']);
  t.match(said, [/slower routers/]);
  t.same(
    runs.map(([, { metrics }]) => metrics.adjacencyLosses),
    [7, 0, 0],
  );
});

t.test('it fails if plain OSPF never loses anything', async (t) => {
  const { status, made, verdict } = await compare(() => losing(0));
  t.same([status, made], ['failed', ['rfc2328 0.03', 'rfc2328 0.02', 'rfc2328 0.01']]);
  t.match(verdict, /proved nothing.*cpu of 0.01/);
});

t.test('a control that fails before the storm is no control', async (t) => {
  const { status, made, verdict } = await compare(() => losing(null));
  t.same([status, made], ['failed', ['rfc2328 0.03']]);
  t.match(verdict, /proved nothing.*as far as the storm/);
});

t.test('a protected profile that loses an adjacency is named', async (t) => {
  const { status, verdict } = await compare((profile) => losing(profile === 'priority' ? 0 : 1));
  t.same([status, verdict], ['failed', 'tuned should converge with no adjacency lost.']);
});

t.test('a run that is cut short ends it, with no verdict', async (t) => {
  const early = await compare(() => ({ ...losing(0), status: 'interrupted' }));
  t.same([early.status, early.verdict, early.made.length], ['interrupted', null, 1]);
  const late = await compare((profile) => ({
    ...losing(3),
    ...(profile === 'priority' && { status: 'error' }),
  }));
  t.same([late.status, late.verdict, late.made.length], ['error', null, 2]);
});
