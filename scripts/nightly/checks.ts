/** What a night runs: each file in scenarios/nightly/, and then the long checks. */

import { readdirSync } from 'node:fs';
import { basename, extname, join } from 'node:path';

export interface Check {
  name: string;
  /** The arguments of `node`, from the root of the checkout. */
  command: string[];
  env?: Record<string, string>;
  /** Nothing in its verdict depends on speed, so it runs beside others of its kind. */
  shares?: boolean;
  /** How long it may take, if not the usual time. */
  minutes?: number;
  /** If it is a scenario: the run folder that it writes. */
  out?: string;
}

const SCENARIOS = 'scenarios/nightly';
const PROPERTY_SEEDS = 3000;
const FUZZ_SECONDS = 120;
const FROM_SOURCE = ['--import', 'tsx'];
const TAP_TEST = [...FROM_SOURCE, '--import', './dist/scripts/nightly/tap-result.js'];
const DAY_MS = 86_400_000;

export function checksOf(folder: string): Check[] {
  const scenarios = readdirSync(SCENARIOS)
    .sort()
    .map((file): Check => {
      const name = basename(file, extname(file));
      const out = join(folder, name);
      const flags = ['--out', out, '--junit', join(out, 'junit.xml')];
      return {
        name,
        out,
        command: ['dist/orchestrator/cli/main.js', 'run', join(SCENARIOS, file), ...flags],
      };
    });
  // Each night damages other files. The log gives the seed of a failure.
  const fuzzSeed = (Math.floor(Date.now() / DAY_MS) % 1000) * 1_000_000;
  const fuzz = { FUZZ_SECONDS: `${FUZZ_SECONDS}`, FUZZ_SEED: `${fuzzSeed}` };
  const alone: Check[] = [
    { name: 'test-storm', command: ['dist/scripts/test-storm.js'] },
    { name: 'swarm', command: ['dist/scripts/test.js', 'test/swarm/full.ts'] },
    { name: 'calibrate', command: ['dist/scripts/test.js', 'test/interop/calibrate.ts'] },
    { name: 'platforms', command: ['dist/scripts/platforms/main.js'], minutes: 60 },
  ];
  // The longest come first.
  const sharing: Check[] = [
    { name: 'flap-memory', command: ['dist/scripts/flap-memory.js'] },
    { name: 'topologies', command: ['dist/scripts/converge-topologies.js'] },
    { name: 'leaks-docker', command: ['dist/scripts/leak-check.js', 'docker'] },
    { name: 'leaks-netns', command: ['dist/scripts/leak-check.js', 'netns'] },
    {
      name: 'property',
      command: [...TAP_TEST, 'test/property/convergence.test.ts'],
      env: { STORMLAB_SEEDS: `1-${PROPERTY_SEEDS}` },
    },
    {
      name: 'laws',
      command: [...TAP_TEST, 'test/property/laws.test.ts'],
      env: { STORMLAB_SEEDS: `1-${PROPERTY_SEEDS / 10}` },
    },
    ...['skipped-start', 'shared-start', 'import'].map((name) => ({
      name,
      command: [...TAP_TEST, `test/property/${name}.test.ts`],
      env: { STORMLAB_SEEDS: `1-${PROPERTY_SEEDS / 10}` },
    })),
    {
      name: 'fuzz-files',
      command: [...FROM_SOURCE, 'test/fuzz/files.ts', fuzz.FUZZ_SECONDS, fuzz.FUZZ_SEED],
    },
    { name: 'fuzz-packets', command: [...TAP_TEST, 'test/router-image/ospf/protocol.test.ts'], env: fuzz },
    { name: 'fuzz-listings', command: [...TAP_TEST, 'test/fuzz/listings.test.ts'], env: fuzz },
    { name: 'fuzz-captures', command: [...TAP_TEST, 'test/orchestrator/monitor/fuzz.test.ts'], env: fuzz },
  ];
  // It packs the checkout, which rewrites dist/, and it may add an image, which a leak check would count.
  const installation = { name: 'installation', command: ['dist/scripts/check-installation.js'] };
  return [...scenarios, ...alone, installation, ...sharing.map((check) => ({ ...check, shares: true }))];
}
