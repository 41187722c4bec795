/** What `run` does, for one scenario or for several. */

import { pino } from 'pino';
import { InputError } from '../errors.js';
import { openBaseline } from '../experiments/baseline/baseline.js';
import type { Baseline } from '../experiments/baseline/baseline.js';
import { asJson, statusFile } from '../experiments/publish.js';
import { runSet } from '../experiments/run-set.js';
import { runToFolder } from '../experiments/run-to-folder.js';
import type { FolderOptions } from '../experiments/run-to-folder.js';
import { sourceOfFile } from '../files/source.js';
import { checkWritable } from '../files/write.js';
import type { RunResult, RunStatus } from '../model/result.js';
import { runLength } from '../model/run-length.js';
import { runtimeNote } from '../model/runtimes.js';
import { load, nameOfFile } from '../planner/load.js';
import type { LoadedScenario } from '../planner/load.js';
import { replacedSets } from '../planner/sets.js';
import { withTracedLsa } from '../planner/traced-lsa.js';
import { junitOf } from '../report/junit.js';
import { Progress } from '../report/progress.js';
import { setSummary } from '../report/run-set.js';
import { printable, summaryOf } from '../report/terminal.js';
import { chooseRuntime } from '../runtimes/index.js';
import { EXIT_CODES } from './exit-codes.js';
import { rerunWithLargerHeap } from './larger-heap.js';
import { isToldAtExit, print } from './standard-output.js';

export interface RunFlags extends Pick<
  FolderOptions,
  'out' | 'force' | 'routes' | 'capture' | 'routerSeries' | 'traceLsa'
> {
  runtime?: string;
  seed?: number;
  set?: string[];
  trust?: boolean;
  baseline?: string;
  accept?: boolean;
  junit?: string;
  json?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

interface Opened {
  file: string;
  scenario: LoadedScenario;
  baseline: Baseline | undefined;
}

type Prepared = Opened & Awaited<ReturnType<typeof chooseRuntime>>;

interface Ending {
  status: RunStatus;
  message?: string;
  folder: string;
  results: (RunResult | null)[];
}

function open(file: string, flags: RunFlags): Opened {
  const options = { seed: flags.seed, sets: flags.set, trust: flags.trust, accept: flags.accept };
  const source = sourceOfFile(file);
  const written = flags.baseline === undefined ? {} : structuredClone(source.data);
  const { plan, resolved, warnings, plugins } = load(source, nameOfFile(file), options);
  if (flags.traceLsa !== undefined) withTracedLsa(plan, flags.traceLsa);
  if (flags.junit) checkWritable(flags.junit, file);
  const baseline = flags.baseline === undefined ? undefined : openBaseline(flags.baseline, written, options);
  return { file, scenario: { plan, resolved, warnings, plugins }, baseline };
}

class Runs {
  readonly progress = new Progress();

  constructor(
    private readonly flags: RunFlags,
    private readonly signal: AbortSignal,
  ) {}

  async one(prepared: Prepared): Promise<Ending> {
    const { junit, out } = this.flags;
    const { result, folder } = await this.make(prepared, out, (ended, path) => [
      ...(junit ? [statusFile(junit, () => junitOf(ended))] : []),
      { write: () => this.summarise(ended, () => summaryOf(ended), path) },
    ]);
    return { ...result, folder, results: [result] };
  }

  async several(all: readonly Prepared[]): Promise<Ending> {
    const { set, folder } = await runSet(
      all.map(({ file }) => file),
      {
        ...this.flags,
        signal: this.signal,
        run: (index, out) => {
          this.progress.say(`[${index + 1} of ${all.length}] ${all[index].file}`);
          return this.make(all[index], out);
        },
        summarise: (ended, path) => this.summarise(ended, () => setSummary(ended), path),
      },
    );
    return { ...set, folder, results: set.runs.map(({ result }) => result) };
  }

  private make(
    { scenario, baseline, runtime, reason }: Prepared,
    out: string | undefined,
    outputs?: FolderOptions['outputs'],
  ): ReturnType<typeof runToFolder> {
    const { flags, progress, signal } = this;
    const shown = flags.quiet ? null : progress;
    progress.length = runLength(scenario.plan);
    for (const warning of scenario.warnings) progress.say(`Warning: ${warning}`);
    progress.say(runtimeNote(runtime.name, reason, scenario.plan.coldStart));
    return runToFolder(scenario, {
      ...flags,
      out,
      baseline,
      runtime,
      signal,
      log: pino({ level: flags.verbose ? 'debug' : 'warn' }, process.stderr),
      progress: shown?.step,
      onRow: shown?.row,
      onLog: shown?.entry,
      outputs,
    }).finally(() => progress.done());
  }

  private summarise(data: object, text: () => string, folder: string): Promise<void> {
    this.progress.done();
    return print(this.flags.json ? asJson(data) : `\n${text()}\nResults are in ${printable(folder)}\n`);
  }
}

/** Every file is checked before any is run. Sets the exit code. */
export async function runScenarios(
  files: readonly string[],
  flags: RunFlags,
  signal: AbortSignal,
): Promise<void> {
  if (flags.accept && flags.baseline === undefined) throw new InputError('--accept needs a --baseline.');
  const all: Prepared[] = [];
  for (const opened of files.map((file) => open(file, flags)))
    all.push({ ...opened, ...(await chooseRuntime(flags.runtime ?? opened.scenario.plan.runtime)) });
  const heaps = all.flatMap(({ runtime, scenario }) => runtime.heapBytes?.(scenario.plan) ?? []);
  const exitCode = heaps.length > 0 ? await rerunWithLargerHeap(Math.max(...heaps), signal) : null;
  if (exitCode !== null) return void (process.exitCode = exitCode);

  const runs = new Runs(flags, signal);
  const { progress } = runs;
  for (const warning of replacedSets(flags.set ?? [])) progress.say(`Warning: ${warning}`);
  const { status, message, folder, results } = await (all.length > 1 ? runs.several(all) : runs.one(all[0]));
  if (status === 'error' && message && !isToldAtExit(message)) progress.say(message);
  if (flags.json) progress.say(`Results are in ${folder}`);
  process.exitCode = EXIT_CODES[results.some((result) => result?.pluginFailure) ? 'badInput' : status];
}
