import type { Command } from 'commander';
import { analysisOptionsOf, withAnalysisOptions } from './analysis-options.js';
import type { AnalysisFlags } from './analysis-options.js';
import { EXIT_CODES } from './exit-codes.js';
import { interruptible } from './interrupt.js';

async function analyze(files: string[], flags: AnalysisFlags, signal: AbortSignal): Promise<void> {
  const [{ analyzeCaptures }, { openSources }, { present }] = await Promise.all([
    import('../monitor/analyze.js'),
    import('../monitor/capture/source.js'),
    import('../monitor/output/present.js'),
  ]);
  const analysis = await analyzeCaptures(openSources(files, signal), await analysisOptionsOf(flags, files));
  if (signal.aborted) {
    analysis.warnings.push('Interrupted: this covers only what had been read.');
    process.exitCode = EXIT_CODES.interrupted;
  }
  await present(analysis, flags);
}

export function register(program: Command): void {
  withAnalysisOptions(program.command('analyze'))
    .alias('analyse')
    .description('explain the LSA traffic in packet captures')
    .argument('<capture...>', 'pcap or pcapng files, gzipped or not; - for standard input')
    .action((files: string[], flags: AnalysisFlags) =>
      interruptible((signal) => analyze(files, flags, signal)),
    );
}
