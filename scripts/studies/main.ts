/** `make studies`. Names choose among the studies. With `--set`, results are printed and the docs are left alone. */

import { parseArgs } from 'node:util';
import type { SeriesProgress } from '../../orchestrator/model/series.js';
import { mechanisms } from './mechanisms.js';
import { peers } from './peers.js';
import type { StudyOptions } from './publish.js';
import { threeRegimes } from './three-regimes.js';
import { thresholds } from './thresholds.js';
import { totalFailure } from './total-failure.js';
import { everyLsa, quietCut } from './tuned.js';

const STUDIES: Record<string, (options: StudyOptions) => Promise<unknown>> = {
  mechanisms,
  enterprise: () => import('./enterprise.js'),
  'total-failure': totalFailure,
  'three-regimes': threeRegimes,
  'every-lsa': everyLsa,
  'quiet-cut': quietCut,
  thresholds,
  peers,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    set: { type: 'string', multiple: true, default: [] },
    repeat: { type: 'string', default: '3' },
    force: { type: 'boolean', default: false },
  },
});

function onProgress({ run, done, total }: SeriesProgress): void {
  if (run)
    console.error(
      `  ${done} of about ${total}: seed ${run.seed} ${JSON.stringify(run.values)} ${run.endedBy}`,
    );
}

const unknown = positionals.find((name) => !Object.hasOwn(STUDIES, name));
if (unknown !== undefined) {
  console.error(`There is no study "${unknown}". Choose from ${Object.keys(STUDIES).join(', ')}.`);
  process.exit(2);
}
for (const name of positionals.length > 0 ? positionals : Object.keys(STUDIES)) {
  console.error(`Study: ${name}`);
  await STUDIES[name]({ sets: values.set, repeat: Number(values.repeat), force: values.force, onProgress });
}
