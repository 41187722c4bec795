/** From the top. Each imports only itself and those after it. A line is a layer of docs/architecture.md. */
const ORCHESTRATOR = [
  ...['cli/', 'index.ts', 'standalone/'],
  ...['live/', 'experiments/'],
  ...['monitor/', 'report/'],
  'metrics/',
  'runtimes/',
  'planner/',
  ...['storms/', 'topology/'],
  'layout/',
  'format/',
  ...['model/', 'files/', 'schema/', 'errors.ts', 'package-root.ts'],
].map((part) => `^orchestrator/${part}`);

/** A runtime's own folder: any in runtimes/ but those that the runtimes share. */
const ONE_RUNTIME = '^orchestrator/runtimes/(?!real-time/|leftovers/)[^/]+/';

const forbid = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });

export default {
  forbidden: [
    forbid('no-cycles', 'Type imports count.', {}, { circular: true }),

    ...ORCHESTRATOR.map((path, index) =>
      forbid(
        'imports-point-down',
        'Move what both need into the lower layer.',
        { path },
        { path: '^orchestrator/', pathNot: ORCHESTRATOR.slice(index) },
      ),
    ),
    forbid(
      'every-folder-has-a-layer',
      'Add the new folder to the list in this file.',
      { path: '^orchestrator/', pathNot: ORCHESTRATOR },
      {},
    ),
    forbid(
      'runtimes-through-their-index',
      'Ask the Runtime what it can do, or go through runtimes/index.ts.',
      { path: '^orchestrator/', pathNot: '^orchestrator/runtimes/' },
      { path: ONE_RUNTIME },
    ),
    forbid(
      'shared-code-knows-no-runtime',
      'What the runtimes share serves any of them.',
      { path: '^orchestrator/runtimes/(real-time|leftovers)/' },
      { path: ONE_RUNTIME },
    ),
    forbid(
      'dockerode-stays-in-its-runtimes',
      "No other code sees Docker's types.",
      { path: '^(orchestrator|router-image)/', pathNot: '^orchestrator/runtimes/(docker|swarm)/' },
      { path: 'node_modules/(@types/)?dockerode/' },
    ),
    forbid(
      'expected-routes-are-independent',
      "The code that marks the routers' work shares none of their logic.",
      { path: '^orchestrator/(metrics/expected|model)/' },
      { path: '^router-image/ospf/(routing|database|flooding|adjacency|origination)/' },
    ),

    forbid(
      'image-stands-alone',
      'The router image needs nothing else in the repository.',
      { path: '^router-image/' },
      { path: '^(orchestrator|scripts|test)/' },
    ),
    forbid(
      'plugins-know-no-host',
      'Plug-ins are loaded alike by the daemon and the simulator.',
      { path: '^router-image/plugins/' },
      { path: '^router-image/(?!plugins/|mechanisms/|ospf/)' },
    ),
    forbid(
      'mechanisms-know-only-the-protocol',
      'A mechanism does no I/O, and runs under any host.',
      { path: '^router-image/mechanisms/' },
      { pathNot: '^router-image/(mechanisms|ospf)/' },
    ),
    forbid(
      'protocol-imports-no-mechanism',
      'The protocol reaches mechanisms only through ospf/hooks.ts.',
      { path: '^router-image/ospf/' },
      { path: '^router-image/(mechanisms|plugins)/' },
    ),
    forbid(
      'router-is-pure',
      'The protocol does no I/O.',
      { path: '^router-image/ospf/' },
      { pathNot: '^(router-image/ospf/|node_modules/pure-rand/|(node:)?crypto$)' },
    ),
    forbid(
      'wire-is-the-bottom',
      'The packet formats know nothing of the protocol above them.',
      { path: '^router-image/ospf/wire/' },
      { path: '^router-image/(?!ospf/wire/)' },
    ),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
