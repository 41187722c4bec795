/**
 * Whole commands in `sim`, beside an earlier commit that is built for the purpose.
 * node --import tsx test/bench/against-commit.ts [--commit REVISION] [--repeat N] [NAME...], after `make build`.
 */

import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { externalStorm, ringOf } from './storms.js';

const FIRST_RELEASE = 'f8ac487';

const mesh = (routers, links, cuts) => ({
  topology: { generate: 'waxman', routers, links },
  defaults: { link: { delay: '2ms' } },
  events: cuts === 0 ? [] : [{ at: '1s', type: 'link-down', links: { random: cuts } }],
});

/** `ours` is added to the scenario for this commit alone. */
const TRIALS = {
  ring: { scenario: externalStorm('tuned', ringOf(24), 10_000) },
  'one-cut': { scenario: mesh(592, 1150, 1), ours: { coldStart: 'skip' } },
  'full-start': { scenario: mesh(500, 1000, 0) },
  'threshold-te': { scenario: { extend: join(PACKAGE_ROOT, 'scenarios/studies/threshold-te.json') } },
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

async function measure(root, scenario) {
  const [file, usage] = [join(folder, 'scenario.json'), join(folder, 'usage.json')];
  writeFileSync(file, JSON.stringify({ ...scenario, runtime: 'sim' }));
  const atExit = `import { writeFileSync } from 'node:fs';
    process.on('exit', () => writeFileSync(${JSON.stringify(usage)}, JSON.stringify(process.resourceUsage())));`;
  // With a heap size given, the command does not start a second process.
  const nodeFlags = [
    '--max-old-space-size=4096',
    '--import',
    `data:text/javascript,${encodeURIComponent(atExit)}`,
  ];
  const command = [
    join(root, 'dist/orchestrator/cli/main.js'),
    'run',
    file,
    '--out',
    join(folder, 'run'),
    '--force',
  ];
  await execa(process.execPath, [...nodeFlags, ...command, '--quiet']);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(usage, 'utf8'));
  return { 'CPU (s)': (userCPUTime + systemCPUTime) / 1e6, 'memory (MB)': (maxRSS * 1024) / 1e6 };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const earlier = await buildEarlier();
console.log(`| trial | figure | now | at ${flags.commit} | ratio |\n| --- | --- | --- | --- | --- |`);
for (const [name, { scenario, ours }] of Object.entries(TRIALS)) {
  if (names.length > 0 && !names.includes(name)) continue;
  const rounds = [];
  for (let round = 0; round < Number(flags.repeat); round++)
    rounds.push([await measure(PACKAGE_ROOT, { ...scenario, ...ours }), await measure(earlier, scenario)]);
  for (const figure of Object.keys(rounds[0][0])) {
    const [now, then] = [0, 1].map((side) => median(rounds.map((round) => round[side][figure])));
    console.log(
      `| ${[name, figure, ...[now, then, now / then].map((value) => value.toPrecision(3))].join(' | ')} |`,
    );
  }
}
