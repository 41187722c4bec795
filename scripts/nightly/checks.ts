/** What a night runs: each file in scenarios/nightly/, and then the long checks. */

import { readdirSync } from 'node:fs';
import { basename, extname, join } from 'node:path';

export interface Check {
  name: string;
  /** The arguments of `node`, from the root of the checkout. */
  command: string[];
  env?: Record<string, string>;
  /** If it is a scenario: its file, and the run folder that it writes. */
  run?: { file: string; out: string };
}

const SCENARIOS = 'scenarios/nightly';
const PROPERTY_SEEDS = 3000;
const FUZZ_SECONDS = 120;
const DAY_MS = 86_400_000;

export function checksOf(folder: string): Check[] {
  const scenarios = readdirSync(SCENARIOS)
    .sort()
    .map((file): Check => {
      const name = basename(file, extname(file));
      const run = { file: join(SCENARIOS, file), out: join(folder, name) };
      const flags = ['--out', run.out, '--junit', join(run.out, 'junit.xml')];
      return { name, run, command: ['dist/orchestrator/cli/main.js', 'run', run.file, ...flags] };
    });
  // Each night damages other files. The log gives the seed of a failure.
  const fuzzSeed = (Math.floor(Date.now() / DAY_MS) % 1000) * 1_000_000;
  return [
    ...scenarios,
    {
      name: 'property',
      command: ['--import', 'tsx', 'test/property/convergence.test.ts'],
      env: { STORMLAB_SEEDS: `1-${PROPERTY_SEEDS}` },
    },
    { name: 'test-storm', command: ['dist/scripts/test-storm.js'] },
    { name: 'topologies', command: ['dist/scripts/converge-topologies.js'] },
    { name: 'leaks-netns', command: ['dist/scripts/leak-check.js', 'netns'] },
    { name: 'leaks-docker', command: ['dist/scripts/leak-check.js', 'docker'] },
    { name: 'swarm', command: ['dist/scripts/test.js', 'test/swarm/full.ts'] },
    { name: 'flap-memory', command: ['dist/scripts/flap-memory.js'] },
    {
      name: 'fuzz-files',
      command: ['--import', 'tsx', 'test/fuzz/files.ts', `${FUZZ_SECONDS}`, `${fuzzSeed}`],
    },
    {
      name: 'fuzz-packets',
      command: ['--import', 'tsx', 'test/router-image/ospf/protocol.test.ts'],
      env: { FUZZ_SECONDS: `${FUZZ_SECONDS}` },
    },
    {
      name: 'fuzz-captures',
      command: ['--import', 'tsx', 'test/orchestrator/monitor/fuzz.test.ts'],
      env: { FUZZ_SECONDS: `${FUZZ_SECONDS}`, FUZZ_SEED: `${fuzzSeed}` },
    },
    { name: 'installation', command: ['dist/scripts/check-installation.js'] },
  ];
}
