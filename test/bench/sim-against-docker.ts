/**
 * The same 36 routers with a `processing` model, in containers and in `sim`: the time to converge at three storm
 * sizes, and the largest storm that costs no adjacency. Exits 1 if the two differ by more than 20%.
 */

import { table } from '../../orchestrator/report/terminal.js';
import { withEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { chooseRuntime } from '../../orchestrator/runtimes/index.js';
import { simulate } from '../support/simulate.js';

const SIZES = [250, 500, 750];
const TOLERANCE = 0.2;
/** The search walks by steps of this much from where `sim` found the threshold. */
const STEP = 1.1;

const scenario = (count) => ({
  topology: { generate: 'waxman', routers: 36, links: 72, maxNeighbors: 6 },
  defaults: {
    // Boundary routers already: new router-LSAs would bring in the SPF hold-down, whose doubling makes the time jump.
    router: { externals: 1, processing: '2003', ospf: { helloInterval: '1s', deadInterval: '4s' } },
    link: { delay: '5ms' },
  },
  // Late enough that no router-LSA of the start is still held back, which would be a matter of luck.
  events: [{ at: '5s', type: 'inject-externals', routers: 'all', count }],
  timeout: '60s',
  sampleInterval: '500ms',
});

const warnings = new Set();

async function run(runtime, count) {
  const stopEarly = ({ adjacencyLosses }) => (adjacencyLosses > 0 ? 'An adjacency was lost.' : null);
  const { metrics, result } = await simulate(scenario(count), { runtime, stopEarly });
  for (const warning of result.fidelity.warnings) warnings.add(`${count} externals: ${warning}`);
  const seconds = metrics.adjacencyLosses === 0 ? metrics.convergenceSeconds : null;
  console.error(`${runtime.name}, ${count} externals: ${seconds === null ? 'not survived' : `${seconds} s`}`);
  return seconds;
}

/** The size that is survived when one step more is not. */
async function threshold(runtime, from) {
  const survives = async (size) => (await run(runtime, Math.round(size))) !== null;
  let size = from;
  if (await survives(size)) while (await survives(size * STEP)) size *= STEP;
  else while (!(await survives((size /= STEP))) && size > 1);
  return Math.round(size);
}

const [sim, docker] = [(await chooseRuntime('sim')).runtime, (await chooseRuntime('docker')).runtime];
const figures = await withEngine(async () => {
  const rows = [];
  for (const count of SIZES)
    rows.push([`seconds to converge, ${count} externals`, await run(sim, count), await run(docker, count)]);
  const inSim = await threshold(sim, 1000);
  return [...rows, ['largest storm with no adjacency lost', inSim, await threshold(docker, inSim)]];
});

const shown = (value) => (value === null ? '-' : String(Number(value.toFixed(2))));
const rows = figures.map(([what, inSim, inDocker]) => [
  what,
  shown(inSim),
  shown(inDocker),
  shown(inDocker / inSim),
]);
console.log([...table([['', 'sim', 'docker', 'docker / sim'], ...rows]), ...warnings].join('\n'));
process.exitCode = figures.every(([, inSim, inDocker]) => Math.abs(inDocker / inSim - 1) <= TOLERANCE)
  ? 0
  : 1;
