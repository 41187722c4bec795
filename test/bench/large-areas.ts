/**
 * Three cuts in one area of growing size, after a skipped start.
 * node --import tsx test/bench/large-areas.ts [ROUTERS...], after `make build`.
 */

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { measureCommand, meshWithCuts } from './whole-command.js';

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1000, 10_000];
const folder = mkdtempSync(join(tmpdir(), 'stormlab-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

console.log(
  '| routers | converged | route changes | CPU (s) | memory (MB) |\n| --- | --- | --- | --- | --- |',
);
for (const routers of sizes) {
  // A fixed duration, since the refreshes of a longer wait would outweigh the cuts.
  const scenario = { ...meshWithCuts(routers, 2 * routers, 3), coldStart: 'skip', duration: '2s' };
  const { cpuSeconds, megabytes } = await measureCommand(PACKAGE_ROOT, folder, scenario);
  const { metrics } = JSON.parse(readFileSync(join(folder, 'run', 'result.json'), 'utf8'));
  const cells = [
    routers,
    metrics.converged,
    metrics.routeChanges,
    cpuSeconds.toFixed(1),
    Math.round(megabytes),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
