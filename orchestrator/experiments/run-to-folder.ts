import { resolve } from 'node:path';
import { MachineError } from '../errors.js';
import type { RunResult } from '../metrics/result.js';
import { csvTable } from '../report/csv.js';
import type { Plan } from '../scenario/plan.js';
import { routesFile } from './routes-file.js';
import { RunFolder, makeFreshFolder } from './run-folder.js';
import { runPlan } from './run-plan.js';
import type { RunOptions } from './run-plan.js';

export interface FolderOptions extends Omit<RunOptions, 'captureFiles'> {
  /** By default a new folder under runs/. */
  out?: string;
  /** Replace an earlier run in `out`. */
  force?: boolean;
  routes?: boolean;
  capture?: boolean;
}

export const asJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** One run with its run folder. A file that cannot be written makes the result an `error`, and loses no figure. */
export async function runToFolder(
  { plan, resolved }: { plan: Plan; resolved: unknown },
  options: FolderOptions,
): Promise<{ result: RunResult; folder: string }> {
  const folder = new RunFolder(options.out ?? makeFreshFolder(plan.name), options.force ?? false);
  let outcome;
  try {
    folder.write('scenario.json', asJson(resolved));
    const captures = options.capture ? folder.captureFiles(plan.links.map(({ name }) => name)) : null;
    outcome = await runPlan(plan, {
      ...options,
      captureFiles: captures?.map((file) => resolve(file)),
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
    throw error;
  }

  const { result, replay, observer, monitor } = outcome;
  const monitorFiles = monitor
    ? await (await import('../monitor/output/present.js')).filesOf(monitor.analysis())
    : [];
  const attempt = (write: () => void): boolean => {
    try {
      write();
      return true;
    } catch (error) {
      if (!(error instanceof MachineError)) throw error;
      if (result.status !== 'error') Object.assign(result, { status: 'error', message: error.message });
      return false;
    }
  };
  // The result comes first, while there may still be room for it.
  attempt(() => folder.write('result.json', asJson(result)));
  const written = [
    attempt(() => folder.flush()),
    attempt(() => folder.write('routers.csv', csvTable(result.byRouter))),
    attempt(() => folder.write('replay.json', `${JSON.stringify(replay)}\n`)),
    !options.routes || attempt(() => folder.write('routes.json', routesFile(observer))),
    ...monitorFiles.map(([name, text]) => attempt(() => folder.write(name, text))),
  ];
  if (!written.includes(false)) {
    const { html } = await (await import('../report/pages/index.js')).reportOf([folder.path]);
    written.push(attempt(() => folder.write('report.html', html)));
  }
  if (written.includes(false)) attempt(() => folder.write('result.json', asJson(result)));
  return { result, folder: folder.path };
}
