import type { RawObject } from '../../schema/raw.js';

/** Small and quick enough for any runtime on any machine. */
export const STARTER: RawObject = {
  version: 1,
  description: 'One router of a ring injects external routes, and then a link fails for a while.',
  seed: 1,
  coldStart: 'skip',
  topology: { generate: 'ring', routers: 6, chords: [3] },
  defaults: {
    router: { profile: 'rfc2328', ospf: { helloInterval: '1s', deadInterval: '4s' } },
    link: { delay: '2ms' },
  },
  events: [
    { at: '1s', type: 'inject-externals', routers: ['r1'], count: 1000 },
    { at: '5s', type: 'link-down', links: { random: 1 }, for: '10s' },
  ],
  timeout: '2m',
  expect: { converged: true, adjacencyLosses: { max: 0 } },
};
