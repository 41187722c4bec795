/** How many runs `hunt` needs to find a planted weakness, against random choice within the same bounds. */

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hunt } from '../../orchestrator/experiments/searches/hunt/hunt.js';
import { runJob } from '../../orchestrator/experiments/series/job.js';
import { DEVELOPED_ON, HELD_OUT } from './planted-weaknesses.js';

/** Each way gets seeds 1, 2, 3… until it has had so many seeds or so many runs. */
const GUIDED = { seeds: 5, runs: 150 };
/** No find in 15 times the runs that guidance takes puts the ratio below a fifth with 95% confidence. */
const randomAgainst = (guided) => ({
  seeds: 8,
  runs: Math.min(Math.max(Math.ceil(15 * guided.each), 60), 300),
});

async function once(scenario, options) {
  const out = mkdtempSync(join(tmpdir(), 'stormlab-hunt-'));
  const found = new AbortController();
  try {
    const { result } = await hunt(scenario, {
      ...options,
      out,
      dispatcher: { slots: 1, run: (job) => runJob(job) },
      // Shrinking is no part of the count.
      signal: found.signal,
      onProgress: ({ run }) => run?.status === 'failed' && found.abort(),
    });
    if (result.trials[0].status !== 'passed') throw new Error('The scenario fails with no fault added.');
    return result;
  } finally {
    rmSync(out, { recursive: true });
  }
}

/** Runs for each find, the one with no fault included. With no find, all the runs are a lower bound. */
async function runsPerFind(scenario, bounds, way, allowance) {
  let [runs, finds] = [0, 0];
  for (let seed = 1; seed <= allowance.seeds && runs < allowance.runs; seed++) {
    const budget = allowance.runs - runs;
    const result = await once(scenario, { ...bounds, seed, budget, unguided: way === 'random' });
    runs += result.runs;
    finds += Number(result.found);
  }
  return { runs, finds, each: runs / Math.max(finds, 1) };
}

const text = ({ runs, finds, each }) =>
  `${finds === 0 ? 'over ' : ''}${Math.round(each)} (${finds} in ${runs})`;

async function main() {
  console.log('| weakness | guided: runs for each find | random | ratio |\n| --- | --- | --- | --- |');
  for (const [group, cases] of Object.entries({ 'developed on': DEVELOPED_ON, 'held out': HELD_OUT })) {
    const ratios = [];
    for (const [name, [scenario, bounds]] of Object.entries(cases)) {
      const guided = await runsPerFind(scenario, bounds, 'guided', GUIDED);
      const random = await runsPerFind(scenario, bounds, 'random', randomAgainst(guided));
      ratios.push(guided.each / random.each);
      const bound = guided.finds === 0 ? 'over ' : random.finds === 0 ? 'under ' : '';
      console.log(`| ${name} | ${text(guided)} | ${text(random)} | ${bound}${ratios.at(-1).toFixed(2)} |`);
    }
    const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
    console.log(`| Geometric mean, ${group} | | | ${mean.toFixed(2)} |`);
  }
}

await main();
