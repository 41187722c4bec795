/** What the folder of an earlier release lacks, in one line. */

import { METRIC_NAMES } from '../../model/metrics.js';
import { childOf } from '../../schema/raw.js';
import { listed } from '../../schema/wording.js';
import type { Content } from '../html.js';
import { note } from './parts.js';
import type { StoredRun } from './stored.js';

export function lacksVirtualLinks({ replay, scenario }: StoredRun): boolean {
  const configured = childOf(scenario, 'virtualLinks');
  return replay !== null && !('virtualLinks' in replay) && Array.isArray(configured) && configured.length > 0;
}

function lacksOf(run: StoredRun): string[] {
  const metrics = METRIC_NAMES.filter((name) => !(name in run.result.metrics));
  return [
    metrics.length > 0 && `the ${metrics.length > 1 ? 'metrics' : 'metric'} ${listed(metrics, Infinity)}`,
  ].filter((lack) => lack !== false);
}

/** `subject` names the folder, where the page has several. */
export function lacksNote(run: StoredRun, subject = 'This folder'): Content {
  const lacks = lacksOf(run);
  return (
    lacks.length > 0 &&
    note(
      `${subject} is from an earlier release, and lacks ${lacks.join('; ')}. Run its scenario.json again to get them.`,
    )
  );
}
