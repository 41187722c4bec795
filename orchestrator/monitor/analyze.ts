import { Aggregator } from './analysis/aggregator.js';
import type { AggregatorOptions } from './analysis/aggregator.js';
import type { Analysis } from './analysis/analysis.js';
import { summarize } from './analysis/summarize.js';
import type { Provenance } from './analysis/summarize.js';
import { readCaptures } from './capture/read-captures.js';
import type { CaptureSource } from './capture/source.js';

export type AnalysisOptions = AggregatorOptions & Pick<Provenance, 'baselines'>;

export async function analyzeCaptures(
  sources: CaptureSource[],
  options: AnalysisOptions = {},
): Promise<Analysis> {
  const aggregator = new Aggregator(options);
  const reading = await readCaptures(sources, aggregator);
  return summarize(aggregator, {
    ...reading,
    sources: sources.map(({ name }) => name),
    baselines: options.baselines,
  });
}
