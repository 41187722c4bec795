/**
 * Whole commands in `sim`, beside an earlier commit that is built for the purpose.
 * node --import tsx test/bench/against-commit.ts [--commit REVISION] [--repeat N] [NAME...], after `make build`.
 */

import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { measureCommand, meshWithCuts } from './whole-command.js';
import { externalStorm, ringOf } from './storms.js';

const FIRST_RELEASE = 'f8ac487';
const FURTHER_CUTS = 8;

/** `ours` is added to the scenario for this commit alone. With `further`, our time is that of one more run in a sweep. */
const TRIALS = {
  ring: { scenario: () => externalStorm('tuned', ringOf(24), 10_000) },
  'one-cut': { scenario: () => meshWithCuts(592, 1150, 1), ours: { coldStart: 'skip' }, further: true },
  'full-start': { scenario: () => meshWithCuts(500, 1000, 0) },
  'threshold-te': { scenario: (root) => ({ extend: join(root, 'scenarios/studies/threshold-te.json') }) },
};

const { values: flags, positionals: names } = parseArgs({
  allowPositionals: true,
  options: { commit: { type: 'string', default: FIRST_RELEASE }, repeat: { type: 'string', default: '3' } },
});
const folder = mkdtempSync(join(tmpdir(), 'stormlab-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

async function buildEarlier() {
  await execa('git', ['archive', '--prefix=earlier/', flags.commit], {
    cwd: PACKAGE_ROOT,
    encoding: 'buffer',
  }).pipe('tar', ['-x', '-C', folder]);
  const root = join(folder, 'earlier');
  symlinkSync(join(PACKAGE_ROOT, 'node_modules'), join(root, 'node_modules'));
  await execa('npx', ['tsc', '--noCheck'], { cwd: root });
  return root;
}

async function withFurtherCuts(scenario) {
  const sweep = (cuts) => {
    const near = Array.from({ length: cuts }, (_, turn) =>
      JSON.stringify({ near: `r${1 + 50 * turn}`, count: 1 }),
    );
    return measureCommand(PACKAGE_ROOT, folder, scenario, [
      'sweep',
      '--jobs',
      '1',
      '--vary',
      `events.0.links=${near}`,
    ]);
  };
  const [one, many] = [await sweep(1), await sweep(1 + FURTHER_CUTS)];
  return (many.cpuSeconds - one.cpuSeconds) / FURTHER_CUTS;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const earlier = await buildEarlier();
console.log(`| trial | figure | now | at ${flags.commit} | ratio |\n| --- | --- | --- | --- | --- |`);
for (const [name, { scenario, ours, further }] of Object.entries(TRIALS)) {
  if (names.length > 0 && !names.includes(name)) continue;
  const rounds = [];
  for (let round = 0; round < Number(flags.repeat); round++) {
    const current = { ...scenario(PACKAGE_ROOT), ...ours };
    const now = await measureCommand(PACKAGE_ROOT, folder, current);
    const then = await measureCommand(earlier, folder, scenario(earlier));
    rounds.push({
      'CPU (s)': [now.cpuSeconds, then.cpuSeconds],
      'memory (MB)': [now.megabytes, then.megabytes],
      ...(further && { 'CPU of each further cut (s)': [await withFurtherCuts(current), then.cpuSeconds] }),
    });
  }
  for (const figure of Object.keys(rounds[0])) {
    const [now, then] = [0, 1].map((side) => median(rounds.map((round) => round[figure][side])));
    const cells = [now, then, now / then].map((value) => value.toPrecision(3));
    console.log(`| ${[name, figure, ...cells].join(' | ')} |`);
  }
}
