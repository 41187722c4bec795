/** What the folder of an earlier release lacks, in one line. */

import { join } from 'node:path';
import { METRIC_NAMES } from '../../model/metrics.js';
import type { RunResult } from '../../model/result.js';
import { inVirtualTime } from '../../model/runtimes.js';
import { childOf } from '../../schema/raw.js';
import { listed } from '../../schema/wording.js';
import type { Content } from '../html.js';
import { note } from './parts.js';
import { readResult } from './stored.js';
import type { StoredRun, StoredSeries } from './stored.js';

export function lacksVirtualLinks({ replay, scenario }: StoredRun): boolean {
  const configured = childOf(scenario, 'virtualLinks');
  return replay !== null && !replay.virtualLinks && Array.isArray(configured) && configured.length > 0;
}

function metricsLacking(metrics: object): string | false {
  const names = METRIC_NAMES.filter((name) => !(name in metrics));
  return names.length > 0 && `the ${names.length > 1 ? 'metrics' : 'metric'} ${listed(names, Infinity)}`;
}

const lacksDelays = ({ metrics, floodingDelays }: RunResult): string | false =>
  typeof metrics.floodingDelayMaxSeconds === 'number' &&
  !floodingDelays &&
  'the distribution of flooding delay';

/** The releases that left virtual links out also took a router's late report for a time in which it was idle. */
export const lacksLateLoads = ({ replay, result }: StoredRun): boolean =>
  replay !== null && !replay.virtualLinks && !inVirtualTime(result.runtime);

function line(subject: string, all: readonly (string | false)[], remedy: string): Content {
  const lacks = all.filter((lack) => lack !== false);
  return (
    lacks.length > 0 &&
    note(`${subject} is from an earlier release, and lacks ${lacks.join('; ')}. ${remedy}`)
  );
}

/** `subject` names the folder, where the page has several. */
export function lacksNote(run: StoredRun, subject = 'This folder'): Content {
  const lacks = [
    lacksVirtualLinks(run) && 'the state of virtual links in the replay',
    lacksLateLoads(run) && 'the CPU load of a router in frames for which it reported late',
    lacksDelays(run.result),
    run.explanation.lacksEvidence === true && run.explanation.total > 0 && 'the causes of lost adjacencies',
    metricsLacking(run.result.metrics),
  ];
  return line(subject, lacks, 'A new run of its scenario.json has all.');
}

export function seriesLacksNote({ result, folder }: StoredSeries): Content {
  const run = result.runs.find(({ metrics }) => metrics);
  const own = run?.folder && result.kind === 'sweep' ? readResult(join(folder, run.folder)) : null;
  const lacks = [own !== null && lacksDelays(own), !!run?.metrics && metricsLacking(run.metrics)];
  return line('This folder', lacks, 'Its command, run again with --force, gives all.');
}
