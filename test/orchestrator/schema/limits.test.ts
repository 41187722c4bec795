import { execa } from 'execa';
import t from 'tap';
import { LIMITS } from '../../../orchestrator/schema/limits.js';
import { planOf } from '../../support/plans.js';
import { STORMLAB } from '../../support/real-time.js';
import { folderWith, refusalOf } from '../../support/scenario-files.js';

const ring = (routers) => ({ generate: 'ring', routers });
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

t.test('input past a limit is refused by a process with a small heap', async (t) => {
  const topologies = {
    'deep.graphml': [`<graphml>${'<a>'.repeat(1e6)}`, /nested more than 32/],
    'nodes.gml': [
      `graph [ ${many(10_001, (id) => `node [ id ${id} ]`).join('\n')} ]`,
      /more than 10,000 routers/,
    ],
    'rows.csv': ['a,b\n'.repeat(3e6), /more than 50,000 links/],
    'line.csv': ['a'.repeat(1e7), /longer than 10,000/],
    'weights.intra': ['a b 1\n'.repeat(2e6), /more than 50,000 links/],
  };
  const scenarios = {
    'large.json': [' '.repeat(LIMITS.jsonBytes + 1), /larger than the limit of 16 MiB/],
    'deep.json': ['['.repeat(1e7), /nested more than 32/],
    'values.json': [`[${'0,'.repeat(5e6)}]`, /more than 1,000,000 values/],
    'keys.json': [`{${many(30_000, (index) => `"${index}":0`)}}`, /more than 20,000 keys/],
    'escapes.json': [`"${'\\n'.repeat(5e6)}"`, /more than 1,000,000 escapes/],
    'lines.json': ['\r\n'.repeat(4e6), /the file is empty/],
    'large.yaml': ['a: 1\n'.repeat(1e6), /1 MiB for YAML/],
    'deep.yaml': ['['.repeat(5e5), /nested more than 32/],
    'circle.yaml': ['a: &a [*a]', /nested more than 32/],
    'aliases.yaml': [
      `a0: &a0 [1]\n${many(20, (index) => `a${index + 1}: &a${index + 1} [${Array(9).fill(`*a${index}`)}]`).join('\n')}`,
      /multiply too far/,
    ],
    ...Object.fromEntries(
      Object.entries(topologies).map(([file, [, words]]) => [
        `${file}.json`,
        [{ topology: { file } }, words],
      ]),
    ),
  };
  const at = folderWith(
    t,
    Object.fromEntries(
      Object.entries({ ...topologies, ...scenarios }).map(([name, [content]]) => [name, content]),
    ),
  );
  const argv = [
    '--max-old-space-size=256',
    ...STORMLAB.slice(1),
    'validate',
    '--json',
    ...Object.keys(scenarios).map((name) => at(name)),
  ];
  const { exitCode, stdout } = await execa(STORMLAB[0], argv, { reject: false });
  t.equal(exitCode, 2);
  t.match(
    JSON.parse(stdout).map(({ errors }) => errors.join()),
    Object.values(scenarios).map(([, words]) => words),
  );
});

t.test('a few lines that ask for too much are refused', async (t) => {
  const inject = { type: 'inject-externals', routers: ['r1'], count: 1_500_000 };
  const cases = [
    [{ topology: ring(10_001) }, /from 2 to 10,000/],
    [{ topology: { generate: 'full-mesh', routers: 10_000 } }, /49,995,000 links, and the limit is 50,000/],
    [{ topology: { generate: 'grid', rows: 10_000, columns: 10_000 } }, /100,000,000 routers/],
    [
      {
        topology: {
          generate: 'waxman',
          routers: 1200,
          links: 7200,
          maxNeighbors: 3,
          maxParallel: 4,
          reach: 0.05,
        },
      },
      /found room/,
    ],
    [{ topology: ring(3), defaults: { router: { externals: 1_000_000 } } }, /more than 2,000,000 externals/],
    [{ topology: ring(3), events: [inject, inject] }, /to 3,000,000, and the limit is 2,000,000/],
    [{ topology: ring(3), events: many(10_001, () => ({ type: 'refresh' })) }, /0 to 10,000 entries/],
    [
      { topology: ring(100), events: [{ type: 'flap', routers: 'all', times: 100_000 }] },
      /more than 250,000 actions/,
    ],
    [
      { topology: ring(1000), events: [{ type: 'link-down', links: many(20_000, () => '*') }] },
      /look at more than 20,000,000/,
    ],
    [{ topology: ring(3), duration: '300d', sampleInterval: '10ms' }, /over 10,000,000 samples/],
  ];
  for (const [scenario, words] of cases) t.match(refusalOf(() => planOf(scenario)).split('\n'), [words]);
});

t.test('a flood of errors is cut short', async (t) => {
  const lines = refusalOf(() =>
    planOf({ topology: { routers: ['a'], links: many(5000, (index) => ['a', `b${index}`]) } }),
  ).split('\n');
  t.same([lines.length, lines.at(-1)], [51, 'These are the first 50 errors; there are more.']);
});
