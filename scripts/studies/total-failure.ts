/** Study 3: recovery from the loss of every database. */

import { sweep } from '../../orchestrator/experiments/sweep.js';
import { publishTable, runFolder, scenarioFile, shown } from './publish.js';
import type { StudyOptions } from './publish.js';

const SIZES = [
  { addresses: 1_000_000, ranges: true },
  { addresses: 300, ranges: false },
  { addresses: 1000, ranges: false },
];

const REMEDIES = {
  plain: {},
  'adjacency limit': { adjacencyLimit: 2 },
  'database backup': { databaseBackup: true },
};

export async function totalFailure(options: StudyOptions): Promise<void> {
  const rows = [['addresses', 'ranges', ...Object.keys(REMEDIES)]];
  for (const { addresses, ranges } of SIZES) {
    const { result } = await sweep(scenarioFile('studies/total-failure'), {
      ...options,
      repeat: 1,
      sets: [`topology.addresses=${addresses}`, `topology.ranges=${ranges}`, ...options.sets],
      vary: { 'defaults.router.ospf': Object.values(REMEDIES) },
      out: runFolder(`total-failure-${addresses}`),
    });
    const cells = result.cases.map(({ metrics: { convergenceSeconds, adjacencyLosses } }) => {
      const time =
        convergenceSeconds.median === null
          ? 'not within the timeout'
          : `${shown(convergenceSeconds.median)} s`;
      return `${time}, ${shown(adjacencyLosses.median)} adjacencies lost`;
    });
    rows.push([shown(addresses), shown(ranges), ...cells]);
  }
  publishTable('studies.md', 'total-failure', rows, options);
}
