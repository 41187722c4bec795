/**
 * Small networks with one weakness each, for the benchmark of `hunt`. The guidance was developed on the first group.
 * The second was written with it, and first hunted with guidance once that was fixed. Change the guidance only against
 * the first, and add new cases to the second.
 */

const names = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);

/** Each router is linked to the next and to the third next, so that no three failures part it. */
function mesh(prefix, count, settings = {}) {
  const routers = names(prefix, count);
  const links = routers.flatMap((router, index) =>
    [1, 3].map((step) => ({ ends: [router, routers[(index + step) % count]], ...settings })),
  );
  return { routers, links };
}

function joined(parts, more) {
  return {
    routers: parts.flatMap(({ routers }) => routers),
    links: [...parts.flatMap(({ links }) => links), ...more],
  };
}

function scenario(topology, { router = {}, ...rest }) {
  return {
    coldStart: 'skip',
    sampleInterval: '1s',
    topology,
    defaults: {
      router: { ...router, ospf: { helloInterval: '1s', ...router.ospf } },
      link: { delay: '2ms' },
    },
    ...rest,
  };
}

const SLOW = { processing: '2003', ospf: { maxLsasPerUpdate: 3 } };
const BOUNDS = { mostRoutes: 100, within: '10s' };

export const DEVELOPED_ON = {
  'Two meshes joined by two links': [
    scenario(
      joined(
        [mesh('a', 8), mesh('b', 8)],
        [
          ['a1', 'b1'],
          ['a5', 'b5'],
        ],
      ),
      {
        expect: { peakRoutersIsolated: 0 },
      },
    ),
    BOUNDS,
  ],
  'One link has a long dead interval': [
    scenario(mesh('r', 16), {
      overrides: [{ links: ['r7-r8'], ospf: { deadInterval: '20s' } }],
      expect: { longestCutOffSeconds: { max: 15 } },
    }),
    BOUNDS,
  ],
  'A slow router takes one leak, but not two': [
    scenario(mesh('r', 10), {
      overrides: [{ routers: ['r6'], ...SLOW, processing: { preset: '2003', scale: 5 } }],
      expect: { adjacencyLosses: 0 },
    }),
    { ...BOUNDS, faults: ['inject-externals', 'link-down', 'refresh'] },
  ],
  'A second of maintenance leaves a site on one link': [
    scenario(
      joined(
        [mesh('r', 12), { routers: ['site'], links: [] }],
        [
          ['site', 'r1'],
          ['site', 'r7'],
        ],
      ),
      {
        events: [{ at: '6s', type: 'link-down', links: ['site-r1'], for: '1s' }],
        expect: { peakRoutersIsolated: 0 },
      },
    ),
    { ...BOUNDS, atOnce: 1 },
  ],
};

export const HELD_OUT = {
  "Both of a site's links end on one router": [
    scenario(
      joined(
        [mesh('r', 16), mesh('s', 7)],
        [
          ['s1', 'r9'],
          ['s4', 'r9'],
        ],
      ),
      {
        expect: { peakRoutersIsolated: 0 },
      },
    ),
    BOUNDS,
  ],
  'The backbone hangs on one link, though another area goes round it': [
    scenario(
      joined(
        [mesh('a', 7), mesh('b', 7), { routers: ['x'], links: [] }],
        [['a1', 'b1'], { ends: ['a4', 'x'], area: 1 }, { ends: ['x', 'b4'], area: 1 }],
      ),
      { duration: '40s', expect: { longestCutOffSeconds: { max: 20 } } },
    ),
    BOUNDS,
  ],
  'One link is damped for two minutes': [
    scenario(mesh('r', 14), {
      overrides: [{ links: ['r4-r5'], ospf: { flapDamping: true } }],
      expect: { convergenceSeconds: { max: 25 } },
    }),
    BOUNDS,
  ],
  'One router holds all the externals, among slow ones': [
    scenario(mesh('r', 10), {
      router: { ...SLOW, processing: { preset: '2003', scale: 3 } },
      overrides: [{ routers: ['r3'], externals: 400 }],
      expect: { adjacencyLosses: 0 },
    }),
    BOUNDS,
  ],
  'A link of 8 kbit/s': [
    scenario(mesh('r', 12), {
      overrides: [{ links: ['r2-r3'], rate: '8kbit' }],
      expect: { adjacencyLosses: 0 },
    }),
    { ...BOUNDS, mostRoutes: 60 },
  ],
  'Costs make routers loop when two links fail, and nothing else stands out': [
    scenario(
      {
        ...mesh('r', 14),
        links: mesh('r', 14).links.map((link, index) => ({ ...link, cost: 1 + ((index * 37) % 50) })),
      },
      { router: { processing: '2003' }, expect: { peakPairsLooping: { max: 40 } } },
    ),
    BOUNDS,
  ],
};
