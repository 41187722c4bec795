/** The CPU time and peak memory of one `stormlab` command in `sim`. */

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';

export const meshWithCuts = (routers, links, cuts) => ({
  topology: { generate: 'waxman', routers, links },
  defaults: { link: { delay: '2ms' } },
  events: cuts === 0 ? [] : [{ at: '1s', type: 'link-down', links: { random: cuts } }],
});

/** `root` is a built checkout. The command's results are left in a folder of its name within `folder`. */
export async function measureCommand(root, folder, scenario, [command, ...flags] = ['run']) {
  const [file, usage] = [join(folder, 'scenario.json'), join(folder, 'usage.json')];
  writeFileSync(file, JSON.stringify({ ...scenario, runtime: 'sim' }));
  const atExit = `import { writeFileSync } from 'node:fs';
    process.on('exit', () => writeFileSync(${JSON.stringify(usage)}, JSON.stringify(process.resourceUsage())));`;
  await execa(process.execPath, [
    // With a heap size given, the command does not start a second process.
    '--max-old-space-size=8000',
    ...['--import', `data:text/javascript,${encodeURIComponent(atExit)}`],
    ...[join(root, 'dist/orchestrator/cli/main.js'), command, file, ...flags],
    ...['--out', join(folder, command), '--force', '--quiet'],
  ]);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(usage, 'utf8'));
  return { cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: (maxRSS * 1024) / 1e6 };
}
