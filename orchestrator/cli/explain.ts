import type { Command } from 'commander';
import { print } from './standard-output.js';

const MOST_LISTED = 10;

async function explainRun(folder: string, { all, json }: { all?: boolean; json?: boolean }): Promise<void> {
  const [{ explain }, { explanationText }, { NO_EVIDENCE }] = await Promise.all([
    import('../experiments/explain.js'),
    import('../report/explanation.js'),
    import('../report/losses-text.js'),
  ]);
  const { result, explanation } = await explain(folder);
  if (!json) return print(explanationText(result, explanation, all ? Infinity : MOST_LISTED));
  if (explanation.lacksEvidence && explanation.total > 0) process.stderr.write(`${NO_EVIDENCE}\n`);
  return print(`${JSON.stringify(explanation, null, 2)}\n`);
}

export function register(program: Command): void {
  program
    .command('explain')
    .description('say why each adjacency of a run fell, and what followed from what')
    .argument('<dir>', "the run's folder")
    .option('--all', `list every loss, and not the first ${MOST_LISTED}`)
    .option('--json', 'print the explanation as JSON')
    .action(explainRun);
}
