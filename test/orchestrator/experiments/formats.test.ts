/** samples/run-1 is a run folder of version 1. Scripts that read it must be able to read today's. */

import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { runToFolder } from '../../../orchestrator/experiments/run-to-folder.js';
import { METRIC_NAMES } from '../../../orchestrator/model/metrics.js';
import { PACKAGE_ROOT } from '../../../orchestrator/package-root.js';
import { simRuntime } from '../../../orchestrator/runtimes/sim/index.js';
import { loadScenario } from '../../../orchestrator/planner/load.js';
import { scratch } from '../../support/real-time.js';

const SAMPLE = join(PACKAGE_ROOT, 'test/orchestrator/experiments/samples/run-1');

function pathsOf(value, path = '') {
  if (typeof value !== 'object' || value === null) return [path];
  return Object.entries(value).flatMap(([key, each]) =>
    pathsOf(each, Array.isArray(value) ? path : `${path}.${key}`),
  );
}

function fieldsOf(folder, name) {
  const text = readFileSync(join(folder, name), 'utf8').trim();
  if (name.endsWith('.csv')) return text.split('\n')[0].split(',');
  return name.endsWith('.ndjson')
    ? text.split('\n').flatMap((line) => pathsOf(JSON.parse(line)))
    : pathsOf(JSON.parse(text));
}

t.test('every file still has every field of version 1', async (t) => {
  const scenario = loadScenario(join(SAMPLE, 'scenario.json'));
  const { folder } = await runToFolder(scenario, { runtime: simRuntime, out: scratch(t), routes: true });
  for (const name of readdirSync(SAMPLE)) {
    const now = new Set(fieldsOf(folder, name));
    t.same(
      fieldsOf(SAMPLE, name).filter((field) => !now.has(field)),
      [],
      name,
    );
  }
});

t.test('the docs name every metric and every column', async (t) => {
  const missing = (page, names) =>
    names.filter((name) => !readFileSync(join(PACKAGE_ROOT, 'docs', page), 'utf8').includes(`\`${name}\``));
  t.same(missing('metrics.md', METRIC_NAMES), []);
  t.same(missing('results.md', fieldsOf(SAMPLE, 'timeline.csv')), []);
});
