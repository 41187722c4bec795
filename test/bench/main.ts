/** make bench BENCH="[--repeat N] [--small] [--keep] [NAME...]". A name is the start of a trial's or a script's. */

import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { withEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { targets } from './targets.js';
import { trials } from './trials.js';

/** Benchmarks that repeat and report by themselves. */
const SCRIPTS = [
  'daemon-costs',
  'analyze',
  'imitation',
  'listings',
  'incremental-spf',
  'explaining',
  'loss',
  'probes',
  'hunt',
  'survey',
  'sim-against-docker',
  'against-commit',
  'large-areas',
];

const { values: flags, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    repeat: { type: 'string', default: '3' },
    small: { type: 'boolean' },
    keep: { type: 'boolean' },
  },
});
const isChosen = (name) => names.length === 0 || names.some((start) => name.startsWith(start));
const chosen = Object.entries(trials(flags.small)).filter(([name]) => isChosen(name));
const scripts = SCRIPTS.filter(isChosen);
const repeats = Number(flags.repeat);
if (chosen.length + scripts.length === 0 || !Number.isInteger(repeats)) {
  console.error(
    `Give --repeat a whole number, and names from: ${[...Object.keys(trials()), ...SCRIPTS].join(' ')}`,
  );
  process.exit(2);
}

mkdirSync(join(PACKAGE_ROOT, 'runs'), { recursive: true });
const file = join(PACKAGE_ROOT, 'runs', `bench${flags.small ? '-small' : ''}.ndjson`);
writeFileSync(file, '', { flag: flags.keep ? 'a' : 'w' });

const shown = (value) =>
  Number.isFinite(value) ? Number(value.toPrecision(3)).toLocaleString('en') : 'never';

// Round by round, so that a change in the machine's speed falls on ours and on its peers alike.
await withEngine(async () => {
  for (let round = 0; round < repeats; round++) {
    for (const [trial, measure] of chosen.filter(([name]) => round === 0 || !name.startsWith('scale/'))) {
      try {
        const line = JSON.stringify({ trial, ...(await measure()) }, (_, value) =>
          value === Infinity ? 'never' : value,
        );
        appendFileSync(file, `${line}\n`);
        console.error(line);
      } catch (error) {
        console.error(`${trial} failed: ${error.message}`);
        process.exitCode = 1;
      }
    }
  }
  for (const script of scripts) {
    const { failed } = await execa(
      process.execPath,
      ['--import', 'tsx', join(PACKAGE_ROOT, 'test', 'bench', `${script}.ts`)],
      { stdio: 'inherit', reject: false },
    );
    if (failed) process.exitCode = 1;
  }
});

const lines = readFileSync(file, 'utf8').split('\n').filter(Boolean);
const samples = lines.map((line) => JSON.parse(line, (_, value) => (value === 'never' ? Infinity : value)));
const valuesOf = (trial, figure) =>
  samples
    .flatMap((sample) => (sample.trial === trial && typeof sample[figure] === 'number' ? sample[figure] : []))
    .sort((a, b) => a - b);

function median(trial, figure) {
  const values = valuesOf(trial, figure);
  return (values[values.length >> 1] + values[(values.length - 1) >> 1]) / 2;
}

const print = (...cells) => console.log(`| ${cells.join(' | ')} |`);

print('trial', 'figure', 'median', 'range', 'runs');
print(...Array(5).fill('---'));
for (const trial of Object.keys(trials())) {
  for (const figure of Object.keys(samples.find((sample) => sample.trial === trial) ?? {})) {
    const values = valuesOf(trial, figure);
    if (values.length > 0)
      print(
        trial,
        figure,
        shown(median(trial, figure)),
        `${shown(values[0])} to ${shown(values.at(-1))}`,
        values.length,
      );
  }
}
console.log();
print('measure', 'stormlab', 'against', 'its figure', 'ratio', 'target', 'aim');
print(...Array(7).fill('---'));
for (const { measure, ours, against, theirs, most, aim } of targets(median)) {
  const judged = (bound) => (bound ? `${bound}: ${ours / theirs <= bound ? 'met' : 'missed'}` : '');
  print(measure, shown(ours), against, shown(theirs), shown(ours / theirs), judged(most), judged(aim));
}
console.log(`\nEvery sample is in ${file}`);
