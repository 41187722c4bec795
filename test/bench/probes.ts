/** The computed loss against real probes in netns, with no second tries. Arguments: the interval in ms, and the rounds. */

import { agrees, FAULTS, probeLoss } from '../real-time/probes.js';

const [intervalMs = 10, rounds = 3] = process.argv.slice(2).map(Number);
const flows = [];
for (let round = 0; round < rounds; round++)
  flows.push(...(await probeLoss(Object.keys(FAULTS), intervalMs)));

console.log(
  `| fault | computed, ms | probes less computed, ms | streams hit | within ±${intervalMs} ms |\n${'| --- '.repeat(5)}|`,
);
for (const name of Object.keys(FAULTS)) {
  const own = flows.filter((flow) => flow.name === name);
  const cells = [
    ({ computedMs }) => computedMs.toFixed(0),
    ({ computedMs, probedMs }) => (Math.max(...probedMs) - computedMs).toFixed(1),
    ({ probedMs }) => `${probedMs.filter((ms) => ms > intervalMs).length}/${probedMs.length}`,
  ].map((cell) => own.map(cell).join(', '));
  console.log(
    `| ${name} | ${cells.join(' | ')} | ${own.filter((flow) => agrees(flow, intervalMs)).length} of ${rounds} |`,
  );
}
