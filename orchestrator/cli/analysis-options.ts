import type { Command } from 'commander';
import { InvalidArgumentError } from 'commander';
import type { AnalysisOptions } from '../monitor/analyze.js';
import { parseTimeout } from './live-options.js';
import { trustOption } from './trust-option.js';

export interface AnalysisFlags {
  json?: boolean;
  html?: string;
  scenario?: string;
  trust?: boolean;
  refreshInterval?: number;
  oneInstance?: boolean;
}

export function parseSpan(text: string): number {
  const spanMs = parseTimeout(text);
  if (spanMs === 0) throw new InvalidArgumentError('It must be longer than nothing.');
  return spanMs;
}

export function withAnalysisOptions(command: Command): Command {
  return command
    .option('--json', 'print the whole analysis as JSON')
    .option('--html <file>', 'also write it as one page')
    .option('--scenario <file>', "take routers' names and the predicted refresh rate from this scenario")
    .option(
      '--refresh-interval <time>',
      "the routers' refresh interval, for the prediction (default: 30m)",
      parseSpan,
    )
    .addOption(trustOption())
    .option('--one-instance', 'take all links for one instance of OSPF, whatever they flood');
}

/** Also fails now, and not after a long analysis, if the page could not be written. */
export async function analysisOptionsOf(
  flags: AnalysisFlags,
  inputs: string[] = [],
): Promise<AnalysisOptions> {
  const { html, scenario, refreshInterval, oneInstance, trust } = flags;
  const { checkWritable } = await import('../files/write.js');
  if (html !== undefined) for (const input of ['', ...inputs, scenario ?? '']) checkWritable(html, input);
  if (scenario === undefined) return { refreshIntervalMs: refreshInterval, oneInstance };
  const [{ loadScenario }, { hintsOf }] = await Promise.all([
    import('../planner/load.js'),
    import('../monitor/scenario-hints.js'),
  ]);
  const known = hintsOf(loadScenario(scenario, { sets: ['expect={}'], trust }).plan);
  return { ...known, oneInstance, refreshIntervalMs: refreshInterval ?? known.refreshIntervalMs };
}
