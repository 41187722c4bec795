/** What a scenario may hold. Each is checked before the work that it bounds. */
export const LIMITS = {
  /** Room for the resolved form of the largest network. */
  jsonBytes: 16 * 2 ** 20,
  yamlBytes: 2 ** 20,
  /** The YAML library keeps about a kilobyte for each token. */
  yamlTokens: 250_000,
  topologyBytes: 16 * 2 ** 20,
  nesting: 32,
  values: 1_000_000,
  keys: 20_000,
  extendDepth: 16,
  plugins: 16,
  /** Of one plug-in, with all that it imports. */
  pluginBytes: 2 ** 20,
  /** Of a peer's `config`. */
  configBytes: 2 ** 20,
  nameLength: 200,
  routers: 10_000,
  links: 50_000,
  linkEnds: 100_000,
  /** A router-LSA takes 12 bytes for each entry, and must fit an IP packet with its headers and a digest. */
  routerLsaLinks: 5400,
  areas: 10_000,
  overrides: 10_000,
  monitors: 100,
  flows: 10_000,
  /** Of a sender and a destination; and apart from those, of any router and a destination. */
  trafficPairs: 5_000_000,
  events: 10_000,
  actions: 250_000,
  /** Routers, link ends and runs of prefixes that planning looks at, each as often as it does. */
  work: 20_000_000,
  /** Of external routes at any one time, and apart from those, of internal prefixes. */
  routes: 2_000_000,
  samples: 10_000_000,
  timeMs: 366 * 86_400_000,
} as const;

export const formatCount = (count: number): string => count.toLocaleString('en-US');

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${formatCount(count)} ${count === 1 ? noun : plural}`;
