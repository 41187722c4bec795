/** `make fuzz-files`: node --import tsx test/fuzz/files.ts [seconds] [first seed] */

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tryCase } from './file-cases.js';

const [seconds = 600, firstSeed = 1000] = process.argv.slice(2).map(Number);
const folder = mkdtempSync(join(tmpdir(), 'fuzz-'));
const tallies = {
  scenario: { cases: 0, accepted: 0, spentMs: 0, slowestMs: 0 },
  topology: { cases: 0, accepted: 0, spentMs: 0, slowestMs: 0 },
};
let failures = 0;

while (performance.now() < seconds * 1000 && failures < 10) {
  const kind = tallies.scenario.spentMs <= tallies.topology.spentMs ? 'scenario' : 'topology';
  const [tally, startMs] = [tallies[kind], performance.now()];
  try {
    if (tryCase(kind, firstSeed + tally.cases++, folder)) tally.accepted++;
  } catch (error) {
    failures++;
    console.log(error.message, '\n', String(error.cause.cause ?? error.cause.stack).slice(0, 1000));
  }
  tally.spentMs += performance.now() - startMs;
  tally.slowestMs = Math.max(tally.slowestMs, Math.round(performance.now() - startMs));
}

console.table(tallies, ['cases', 'accepted', 'slowestMs']);
console.log(
  `${failures} failures; at most ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB of memory`,
);
if (failures === 0) rmSync(folder, { recursive: true });
else process.exitCode = 1;
