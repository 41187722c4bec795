import { pino } from 'pino';
import type { Logger } from 'pino';
import { InputError, MachineError } from '../errors.js';
import { checkExpectations } from '../metrics/expectations.js';
import { judgeFidelity } from '../metrics/fidelity.js';
import type { RouterStall } from '../metrics/fidelity.js';
import type { Observer } from '../metrics/observer.js';
import { PluginFailed, throwIfFailed } from '../metrics/plugin-failure.js';
import type { Explanation } from '../model/losses.js';
import type { PluginFailure } from '../model/result.js';
import { RESULT_VERSION, toSeconds } from '../model/result.js';
import type {
  Ending,
  ExpectationResult,
  Fidelity,
  Replay,
  RunResult,
  RunStatus,
  TimelineRow,
} from '../model/result.js';
import type { RunMonitor } from '../monitor/run-monitor.js';
import type { Lab, LabOptions, Runtime } from '../runtimes/runtime.js';
import type { Plan } from '../model/plan.js';
import { inVirtualTime } from '../model/runtimes.js';
import { misconfigurationResults } from '../model/misconfiguration-history.js';
import { sizeOfPlan } from '../model/size.js';
import { RunDriver } from './run-driver.js';
import { hostEnvironment } from './environment.js';
import { RunRecorder } from './run-recorder.js';
import type { Listeners } from './run-recorder.js';
import type { SharedStart } from './shared-start.js';
import { stepsOf } from './steps.js';

export interface RunOptions extends Listeners, Partial<Pick<LabOptions, 'captureFiles' | 'progress'>> {
  runtime: Runtime;
  /** Ends the run with what it has so far, as `interrupted`. */
  signal?: AbortSignal;
  log?: Logger;
  /** Only in virtual time, and only between plans with the same `startOf`. */
  sharedStart?: SharedStart;
  /** Sees each row of the timeline. A reason ends the run, which is then judged as it stands. */
  stopEarly?(row: TimelineRow): string | null;
  /** Called with the network while it is still up, after a run that was not cut short. */
  beforeStop?(lab: Lab): Promise<void>;
}

export interface RunOutcome {
  /** These three are plain data. */
  result: RunResult;
  replay: Replay;
  explanation: Explanation;
  /** The final state, for the routers' tables. */
  observer: Observer;
  /** Null unless the plan has monitors. */
  monitor: RunMonitor | null;
}

function messageOf(error: unknown): string {
  if (error instanceof MachineError || error instanceof InputError) return error.message;
  return error instanceof Error && !('syscall' in error) ? (error.stack ?? error.message) : String(error);
}

function statusOf(endedBy: Ending, expectations: readonly ExpectationResult[]): RunStatus {
  if (endedBy === 'interrupted' || endedBy === 'error') return endedBy;
  return expectations.every(({ held }) => held) ? 'passed' : 'failed';
}

function fidelityOf(
  driver: RunDriver | null,
  lab: Lab | null,
  recorder: RunRecorder,
  stalls: readonly RouterStall[],
): Fidelity {
  const { observer, firstActionMs, lastActionMs, atMs } = recorder;
  const loads = observer.zeroMs === null ? [] : observer.loads;
  const zeroMs = observer.zeroMs ?? Infinity;
  let lateTimer = null;
  for (const [router, { timerLateMs: lateMs }] of loads.entries()) {
    const unlimited = observer.truth.network.routers[router].limits.cpu === null;
    if (unlimited && lateMs > (lateTimer?.lateMs ?? 0))
      lateTimer = { router: observer.truth.nameOf(router), lateMs };
  }
  return judgeFidelity({
    readings: driver?.readings ?? [],
    storm:
      firstActionMs === null
        ? { fromMs: 0, toMs: atMs }
        : { fromMs: firstActionMs, toMs: Math.max(lastActionMs, observer.lastChangeMs) },
    lateTimer,
    stalls: stalls
      .filter((stall) => stall.atMs + stall.lengthMs > zeroMs && stall.atMs < atMs)
      .map((stall) => ({ ...stall, atMs: Math.max(stall.atMs - zeroMs, 0) })),
    socketDrops: loads.reduce((sum, { socketDrops }) => sum + socketDrops, 0),
    observer: {
      lateMs: loads.reduce((most, load) => Math.max(most, load.observerLateMs), 0),
      missedPackets: loads.reduce((sum, load) => sum + load.missedPackets, 0),
    },
    lateActionMs: driver?.lateActionMs ?? 0,
    labWarnings: [...(lab?.warnings ?? []), ...(driver?.warnings ?? [])],
  });
}

/**
 * One run, which writes no files but captures. It rejects if the network cannot be built; once that is up,
 * whatever happens is a result, and the network is gone by the time that it resolves.
 */
export async function runPlan(plan: Plan, options: RunOptions): Promise<RunOutcome> {
  const { runtime, stopEarly, onRow, onLog } = options;
  const signal = options.signal ?? new AbortController().signal;
  const progress = options.progress ?? (() => undefined);
  const realTime = !inVirtualTime(runtime.name);
  const environment = hostEnvironment();
  const steps = stepsOf(plan);
  let stopReason: string | null = null;
  const listeners: Listeners = {
    onLog,
    onRouterRows: options.onRouterRows,
    onTrace: options.onTrace,
    onRow(row) {
      onRow?.(row);
      stopReason ??= stopEarly?.(row) ?? null;
    },
  };
  const recorder = new RunRecorder(plan, realTime, listeners, options.sharedStart?.observed);

  const monitor =
    plan.monitors.length > 0 ? new (await import('../monitor/run-monitor.js')).RunMonitor(plan) : null;

  // Taken as they come: the recorder never reads the report of a stall that outlasts the run.
  const stalls: RouterStall[] = [];
  const clock = [performance.now()];
  let lab: Lab | null = null;
  let driver: RunDriver | null = null;
  let endedBy: Ending = 'interrupted';
  let message: string | undefined;
  let pluginFailure: PluginFailure | undefined;
  let begunMs: number | null = null;
  const fail = (error: unknown): void => {
    if (error instanceof PluginFailed) pluginFailure ??= error.failure;
    endedBy = 'error';
    message ??= messageOf(error);
  };
  try {
    const { captureFiles = null, log = pino({ enabled: false }) } = options;
    lab = await runtime.start(plan, {
      captureFiles,
      heard: monitor?.heard,
      startTrees: options.sharedStart?.trees,
      log,
      signal,
      progress,
      observe(router, observation) {
        throwIfFailed(observation, plan.routers[router].name, begunMs);
        for (const stall of observation.host.stalls ?? [])
          stalls.push({ ...stall, router: plan.routers[router].name });
        recorder.observe(router, observation);
      },
    });
  } catch (error) {
    if (!signal.aborted) throw error;
  }
  clock.push(performance.now());
  try {
    if (lab) {
      driver = new RunDriver(plan, steps, lab, recorder, {
        signal,
        realTime,
        progress,
        stopAsked: () => stopReason !== null,
        began(zeroMs) {
          begunMs = zeroMs;
          monitor?.begin(zeroMs);
        },
      });
      endedBy = await driver.run();
      if (endedBy !== 'interrupted') await options.beforeStop?.(lab);
    }
  } catch (error) {
    if (signal.aborted) endedBy = 'interrupted';
    else fail(error);
  }
  const cutShort = ['interrupted', 'error'].includes(endedBy);
  try {
    if (cutShort) recorder.cutShort();
    recorder.takeRow();
  } catch (error) {
    fail(error);
  }
  clock.push(performance.now());
  await lab?.stop().catch(fail);
  clock.push(performance.now());

  const { observer, metricReader } = recorder;
  const { zeroMs } = observer;
  // Judging a large network takes seconds, which whoever pressed Ctrl-C does not want to wait.
  const complaints = cutShort ? [] : [...observer.complaints(), ...(driver?.settling.kernelComplaints ?? [])];
  const unfinished = plan.durationMs === null && zeroMs !== null && recorder.stepsSeen < steps.length;
  const converged = !cutShort && !unfinished && zeroMs !== null && complaints.length === 0;
  if (endedBy === 'stopped-early') message = stopReason ?? undefined;
  if (endedBy === 'timeout' && unfinished) message = 'The timeout came before the last action.';
  const [first, last] = [driver?.readings.at(0), driver?.readings.at(-1)];
  const metrics = recorder.finish(converged, (last?.linkQueueDrops ?? 0) - (first?.linkQueueDrops ?? 0));
  if (lab?.skippedStart) metrics.coldStartSeconds = null;
  const expectations = checkExpectations(plan.expectations, metrics);
  const took = (stage: number): number => Math.round(clock[stage + 1] - clock[stage]) / 1000;
  const plugins = plan.plugins.map(({ file, digest, copy, keys }) => ({
    file,
    digest,
    copy: `plugins/${copy.file}`,
    keys,
  }));
  const misconfigurations = misconfigurationResults(
    plan,
    driver?.misconfigurations ?? [],
    zeroMs === null ? null : recorder.atMs - zeroMs,
  );
  const explanation = observer.explainer.finish();
  const result: RunResult = {
    version: RESULT_VERSION,
    name: plan.name,
    runtime: runtime.name,
    seed: plan.seed,
    status: statusOf(endedBy, expectations),
    endedBy,
    ...(message !== undefined && { message }),
    ...(plugins.length > 0 && { plugins }),
    ...(pluginFailure && { pluginFailure }),
    ...sizeOfPlan(plan),
    durationSeconds: zeroMs === null ? null : toSeconds(recorder.atMs - zeroMs),
    timeZeroSeconds: zeroMs === null ? null : toSeconds(zeroMs),
    metrics,
    ...(metrics.floodingDelayMaxSeconds !== null && {
      floodingDelays: observer.databases.delays.distribution(),
    }),
    events: recorder.events,
    expectations,
    ...(explanation.total > 0 && { firstLoss: explanation.losses[0] }),
    notConverged: observer.notConverged(complaints),
    ...(misconfigurations.length > 0 && { misconfigurations }),
    fidelity: { ...fidelityOf(driver, lab, recorder, stalls), ...lab?.fidelity },
    counters: metricReader.counters(),
    byRouter: metricReader.byRouter(recorder.outcome),
    ...metricReader.byFlow(recorder.outcome),
    environment: {
      ...environment,
      ...lab?.environment,
      ...(plan.coldStart === 'skip' && { coldStart: lab?.skippedStart ? 'skip' : 'full' }),
      ...(realTime && { kernelTablesChecked: driver?.settling.kernelsChecked ?? 0 }),
      setUpSeconds: took(0),
      runSeconds: took(1),
      tearDownSeconds: took(2),
    },
  };
  return { result, replay: recorder.replay.replay(), explanation, observer, monitor };
}
