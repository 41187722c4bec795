import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';

export const EXAMPLE_PLUGIN = join(PACKAGE_ROOT, 'examples/plugin');

/** A plug-in whose key is `mine`. The hooks are on its line 6, and `more` joins the definition. */
export const pluginWith = (hooks, more = '') => `import { defineMechanism } from 'ospf-stormlab';
export default defineMechanism({
  key: 'mine', help: 'A trial.', counters: { seen: 'Things seen.' },
  ${more}
  create: (router) => ({
    ${hooks}
  }),
});
`;

/** Counts the externals that each router takes from a neighbour. */
export const COUNTING = pluginWith(
  "lsaReceived(lsa) { if (lsa.type === 5) router.count('seen'); console.log('a word'); },",
);
export const THROWING = pluginWith(
  "lsaReceived(lsa) { if (lsa.type === 5) throw new Error('no externals here'); },",
);
