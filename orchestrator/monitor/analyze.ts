import type { Analysis } from './analysis/analysis.js';
import { Instances } from './analysis/instances.js';
import type { InstanceOptions } from './analysis/instances.js';
import { summarizeInstances } from './analysis/summarize-instances.js';
import type { InputFacts } from './analysis/summarize.js';
import { readCaptures } from './capture/read-captures.js';
import type { CaptureSource } from './capture/source.js';

export type AnalysisOptions = InstanceOptions & Pick<InputFacts, 'baselines'>;

export async function analyzeCaptures(
  sources: CaptureSource[],
  options: AnalysisOptions = {},
): Promise<Analysis> {
  const instances = new Instances(options);
  const reading = await readCaptures(sources, instances, instances.live);
  return summarizeInstances(instances, {
    ...reading,
    sources: sources.map(({ name }) => name),
    baselines: options.baselines,
  });
}
