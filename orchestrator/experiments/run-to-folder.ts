import { join, resolve } from 'node:path';
import { MachineError } from '../errors.js';
import { ROUTER_SERIES_COLUMNS, TRACE_COLUMNS } from '../model/detail.js';
import type { RunResult } from '../model/result.js';
import type { LoadedScenario } from '../planner/load.js';
import { withTracedLsa } from '../planner/traced-lsa.js';
import { cannotWrite } from '../files/write.js';
import type { Baseline } from './baseline/baseline.js';
import { asJson, publish, reportBeside, resultFile } from './publish.js';
import type { Output } from './publish.js';
import { routesFile } from './routes-file.js';
import { RunFolder, makeFreshFolder } from './run-folder.js';
import { runPlan } from './run-plan.js';
import type { RunOptions, RunOutcome } from './run-plan.js';

export interface FolderOptions extends Omit<RunOptions, 'captureFiles'> {
  /** By default a new folder under runs/. */
  out?: string;
  /** Replace an earlier run in `out`. */
  force?: boolean;
  routes?: boolean;
  capture?: boolean;
  routerSeries?: boolean;
  /** TYPE:ROUTER or TYPE:ROUTER:ID. */
  traceLsa?: string;
  baseline?: Baseline;
  /** What else tells of the result, such as a summary. If one cannot be written, the folder says so too. */
  outputs?(result: RunResult, folder: string): Output[];
}

export { asJson };

type Loaded = Pick<LoadedScenario, 'plan' | 'resolved'>;

async function record(
  { plan, resolved }: Loaded,
  folder: RunFolder,
  options: FolderOptions,
): Promise<RunOutcome> {
  let captureFiles: string[] | undefined;
  try {
    folder.writeScenario(plan, resolved);
    if (options.capture)
      captureFiles = folder.captureFiles(plan.links.map(({ name }) => name)).map((file) => resolve(file));
    return await runPlan(plan, {
      ...options,
      captureFiles,
      ...(options.routerSeries && { onRouterRows: folder.table('router-series.csv', ROUTER_SERIES_COLUMNS) }),
      ...(options.traceLsa !== undefined && { onTrace: folder.table('lsa-trace.csv', TRACE_COLUMNS) }),
      onRow(row) {
        folder.addRow(row);
        options.onRow?.(row);
      },
      onLog(entry) {
        folder.addEntry(entry);
        options.onLog?.(entry);
      },
    });
  } catch (error) {
    folder.discard(options.out === undefined);
    const { code, path = join(folder.path, 'capture') } = error as NodeJS.ErrnoException;
    const isFull = captureFiles && (code === 'ENOSPC' || code === 'EDQUOT');
    throw isFull ? new MachineError(cannotWrite(path, error)) : error;
  }
}

/** One run with its run folder. A file that cannot be written makes the result an `error`, and loses no figure. */
export async function runToFolder(
  scenario: Loaded,
  options: FolderOptions,
): Promise<{ result: RunResult; folder: string }> {
  const plan =
    options.traceLsa === undefined ? scenario.plan : withTracedLsa(scenario.plan, options.traceLsa);
  const folder = new RunFolder(options.out ?? makeFreshFolder(scenario.plan.name), options.force ?? false);
  try {
    const { result, replay, explanation, observer, monitor } = await record(
      { ...scenario, plan },
      folder,
      options,
    );
    const monitorFiles = monitor
      ? await (await import('../monitor/output/present.js')).filesOf(monitor.analysis())
      : [];
    const { baseline } = options;
    if (baseline && (result.status === 'passed' || result.status === 'failed')) {
      result.baseline = baseline.compare(result);
      if (result.baseline.some(({ regressed }) => regressed)) result.status = 'failed';
    }
    const resultPath = join(folder.path, 'result.json');
    await publish(result, [
      // The result comes first, while there may still be room for it.
      resultFile(resultPath, result),
      { write: () => folder.flush() },
      { write: () => folder.writeTables(result) },
      { write: () => folder.write('replay.json', `${JSON.stringify(replay)}\n`) },
      { write: () => folder.write('losses.json', asJson(explanation)) },
      ...(options.routes ? [{ write: () => folder.write('routes.json', routesFile(observer)) }] : []),
      ...monitorFiles.map(([name, text]) => ({ write: () => folder.write(name, text) })),
      { write: () => baseline?.remember(result) },
      reportBeside(resultPath),
      ...(options.outputs?.(result, folder.path) ?? []),
    ]);
    return { result, folder: folder.path };
  } finally {
    folder.close();
  }
}
