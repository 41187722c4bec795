/** `make nightly`: node dist/scripts/nightly/main.js [--accept] [CHECK…] */

import { parseArgs } from 'node:util';
import { EXIT_CODES, exitCodeOf, messageOf } from '../../orchestrator/cli/exit-codes.js';
import { interruptible } from '../../orchestrator/cli/interrupt.js';
import { InputError } from '../../orchestrator/errors.js';
import { makeFreshFolder } from '../../orchestrator/experiments/run-folder.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { withEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { checksOf } from './checks.js';
import { runNight } from './night.js';
import { isBad, markdownOf } from './summary.js';

const PARENT = 'runs/nightly';

async function nightly(signal: AbortSignal): Promise<number> {
  const { values, positionals: only } = parseArgs({
    options: { accept: { type: 'boolean' } },
    allowPositionals: true,
  });
  const names = checksOf(PARENT).map(({ name }) => name);
  const unknown = only.find((name) => !names.includes(name));
  if (unknown) throw new InputError(`There is no check "${unknown}". Choose from ${names.join(', ')}.`);
  const folder = makeFreshFolder('night', PARENT);
  const checks = checksOf(folder).filter(({ name }) => only.length === 0 || only.includes(name));
  const night = {
    folder,
    historyFile: `${PARENT}/history.json`,
    accept: values.accept ?? false,
    signal,
    say: console.log,
  };
  const outcomes = await withEngine(() => runNight(checks, night));
  console.log(`\n${markdownOf(outcomes)}\nResults are in ${folder}`);
  return EXIT_CODES[signal.aborted ? 'interrupted' : outcomes.some(isBad) ? 'failed' : 'passed'];
}

process.chdir(PACKAGE_ROOT);
process.exitCode = await interruptible(nightly).catch((error: unknown) => {
  console.error(messageOf(error));
  return exitCodeOf(error);
});
