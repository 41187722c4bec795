import type { HealthReading } from '../metrics/fidelity.js';
import {
  isStormAtStart,
  misconfigurationsOver,
  type MisconfiguredSpan,
} from '../model/misconfiguration-history.js';
import type { Ending } from '../model/result.js';
import type { Lab } from '../runtimes/runtime.js';
import type { Plan } from '../model/plan.js';
import { longestDeadMs } from '../model/run-length.js';
import type { RunRecorder } from './run-recorder.js';
import { quickStart } from './quick-start.js';
import { SettlingCheck } from './settling.js';
import type { Step } from './steps.js';
import { applyTimeZero, peerRest, restActions } from './time-zero.js';

/** How often convergence is checked. */
const CHECK_MS = 250;
/** A simulated network that is slow to settle is checked less often: each wait is this share of the delay so far. */
const CHECK_SHARE = 0.05;
/** A simulated start advances in slices. One is a second long at this many pairs of routers, and shorter with more. */
const PAIRS_FOR_ONE_SECOND_SLICES = 10_000;
const SHORTEST_SLICE_MS = 5;
/** In dead intervals: how long a skipped start waits for every adjacency before it hands over LSAs all the same. */
const ADJACENCY_PATIENCE = 1.5;
/** From this many routers on, flooding the first LSAs and checking the tables are steps of their own in the progress. */
const LARGE_NETWORK = 300;
/** After a dead interval, in which elections end, this is ample for a misconfigured network to settle as far as it can. */
const MISCONFIGURED_START_MS = 30_000;
const HEALTH_INTERVAL_MS = 1000;
/** How long the end of a run waits for the last report of a router that has stopped reporting. */
const LAST_REPORT_WAIT_MS = 30_000;

export interface DriverOptions {
  signal: AbortSignal;
  realTime: boolean;
  progress(step: string, done?: number, total?: number): void;
  /** Whether the caller's `stopEarly` has ended the run. */
  stopAsked(): boolean;
  /** Called at time zero, with that instant on the lab's clock. */
  began(zeroMs: number): void;
}

/** Takes a lab through its plan, and decides when the run is over. */
export class RunDriver {
  readonly readings: HealthReading[] = [];
  readonly warnings: string[] = [];
  readonly settling: SettlingCheck;
  readonly misconfigurations: MisconfiguredSpan[];
  lateActionMs = 0;

  constructor(
    private readonly plan: Plan,
    private readonly steps: readonly Step[],
    private readonly lab: Lab,
    private readonly recorder: RunRecorder,
    private readonly options: DriverOptions,
  ) {
    this.misconfigurations = misconfigurationsOver(plan);
    this.settling = new SettlingCheck(lab, recorder.observer, () => {
      if (options.realTime) options.progress("Checking the kernels' tables");
    });
    if (plan.routers.length >= LARGE_NETWORK)
      recorder.observer.tableCheck.onProgress = (router) =>
        options.progress('Checking the routing tables', router, plan.routers.length);
  }

  async run(): Promise<Ending> {
    const { plan, lab, recorder, options } = this;
    const failure = (await this.coldStart()) ?? (await this.comeToRest());
    if (failure) return failure;
    const limits = await applyTimeZero(plan, lab, options.progress);
    recorder.observer.act(recorder.atMs, limits);
    await this.readHealth();
    const ending = await this.runSteps(lab.nowMs(), limits.length + this.steps.length > 0);
    if (ending === 'interrupted') return ending;
    await this.readHealth();
    if (ending !== 'converged' && recorder.observer.converged) await this.settling.checkKernels();
    return ending;
  }

  /**
   * Waits for the first convergence. Gives null then, or else the run's ending. A misconfigured network never gets there.
   * It is given time to settle, and goes on as it is if an event will mend it, or if it has a storm to show.
   */
  private async coldStart(): Promise<Ending | null> {
    const { plan, lab, recorder } = this;
    const { observer } = recorder;
    const quick = quickStart(plan, observer.adjacenciesWanted);
    if (quick.begin.length > 0) await lab.apply(quick.begin);
    const faults = this.misconfigurations.filter(({ fromMs, blocks }) => fromMs === null && blocks);
    const hasMore = this.steps.length > 0 || plan.durationMs !== null;
    const goesOn = faults.some((fault) => fault.toMs !== null || (hasMore && isStormAtStart(fault)));
    const deadMs = this.longestDeadMs();
    const settledMs = Math.max(2 * deadMs, goesOn ? deadMs + MISCONFIGURED_START_MS : 0);
    const deadlineMs = Math.min(plan.startTimeoutMs, faults.length > 0 ? settledMs : Infinity);
    const wanted = observer.adjacenciesWanted.reduce((sum, count) => sum + count, 0);
    const failure = await this.waitUntil(deadlineMs, () => {
      this.showStart();
      if (observer.converged) recorder.coldStartMs = observer.lastChangeMs;
      else if (lab.skippedStart && this.isReadyForLsas(wanted)) lab.skippedStart.handOver();
      return recorder.coldStartMs !== null;
    });
    if (failure === 'start-timeout' && faults.length > 0 && !goesOn) return 'mismatch';
    if (failure && !(failure === 'start-timeout' && goesOn)) return failure;
    if (quick.end.length > 0) await lab.apply(quick.end);
    lab.skippedStart?.end();
    return null;
  }

  private showStart(): void {
    const { adjacencies, adjacenciesWanted, databases } = this.recorder.observer;
    const wanted = adjacenciesWanted.reduce((sum, count) => sum + count, 0);
    const { held, all } = databases.copies();
    if (this.plan.routers.length >= LARGE_NETWORK && adjacencies.up >= wanted && held < all)
      this.options.progress('Filling the databases', held, all);
    else this.options.progress('Waiting for the first convergence', Math.min(adjacencies.up, wanted), wanted);
  }

  /** In a skipped start: the routers' own LSAs are as good as final, or have had time enough. */
  private isReadyForLsas(adjacenciesWanted: number): boolean {
    const { observer, atMs } = this.recorder;
    const isFormed =
      observer.adjacencies.up >= adjacenciesWanted &&
      observer.loads.every(({ status }) => !status?.workPending);
    return isFormed || atMs >= ADJACENCY_PATIENCE * this.longestDeadMs();
  }

  /** Ends our routers' hold-downs, and waits for any LSAs that this lets out. FRR and BIRD are waited for. */
  private async comeToRest(): Promise<Ending | null> {
    const { plan, lab, recorder, options } = this;
    const { observer } = recorder;
    const { quietMs, warnings } = peerRest(plan);
    this.warnings.push(...warnings);
    options.progress('Bringing the network to rest');
    await lab.apply(restActions(plan));
    const earliestMs = lab.skippedStart?.inPhaseAtMs ?? 0;
    const isMisconfigured = recorder.coldStartMs === null;
    return this.waitUntil(
      Math.max(lab.nowMs(), earliestMs) + plan.startTimeoutMs + quietMs,
      () =>
        isMisconfigured ||
        (recorder.atMs >= Math.max(observer.lastChangeMs + quietMs, earliestMs) && observer.converged),
    );
  }

  /** Waits before time zero until `holds`, and then gives null. The sample interval does not affect when it is checked. */
  private async waitUntil(deadlineMs: number, holds: () => boolean): Promise<Ending | null> {
    const { lab, recorder, options } = this;
    let held = false;
    while (!held) {
      if (recorder.atMs >= deadlineMs || lab.nowMs() >= deadlineMs + LAST_REPORT_WAIT_MS)
        return 'start-timeout';
      const atMs = lab.nowMs() + CHECK_MS;
      if (!options.realTime)
        await this.advanceInSlices(Math.min(atMs, lab.skippedStart?.busyUntilMs ?? Infinity));
      await lab.advance(atMs);
      if (options.signal.aborted) return 'interrupted';
      recorder.at(atMs, () => (held ||= holds()));
      recorder.inbox.catchUp();
    }
    recorder.inbox.forgetMarks();
    return null;
  }

  /** A large network floods all its LSAs between two checks. Reading its observations after each slice bounds their memory. */
  private async advanceInSlices(checkMs: number): Promise<void> {
    const { lab, recorder, options } = this;
    const sliceMs = Math.max(
      SHORTEST_SLICE_MS,
      (1000 * PAIRS_FOR_ONE_SECOND_SLICES) / this.plan.routers.length ** 2,
    );
    for (let atMs = lab.nowMs() + sliceMs; atMs < checkMs && !options.signal.aborted; atMs += sliceMs) {
      await lab.advance(atMs);
      recorder.inbox.at(atMs, () => undefined);
      recorder.inbox.catchUp();
      if (recorder.coldStartMs === null) this.showStart();
    }
  }

  private async runSteps(zeroMs: number, disturbed: boolean): Promise<Ending> {
    const { plan, lab, recorder, steps, options } = this;
    const endMs = zeroMs + (plan.durationMs ?? plan.timeoutMs);
    recorder.begin(zeroMs);
    options.began(zeroMs);
    let [rows, applied, rowMs] = [0, 0, zeroMs];
    let checkMs = zeroMs + (options.realTime ? 0 : (steps.at(-1)?.atMs ?? 0));
    const nextStepMs = (): number => {
      const atMs = zeroMs + (steps.at(applied)?.atMs ?? Infinity);
      return atMs < endMs ? atMs : Infinity;
    };
    for (;;) {
      await lab.advance(Math.min(rowMs, nextStepMs(), checkMs));
      if (options.signal.aborted) return 'interrupted';
      const nowMs = lab.nowMs();
      while (rowMs <= nowMs) {
        recorder.at(rowMs, () => recorder.takeRow());
        rowMs = rowMs < endMs ? Math.min(zeroMs + ++rows * plan.sampleIntervalMs, endMs) : Infinity;
      }
      const checks = checkMs <= nowMs;
      if (checks) recorder.at(Math.min(nowMs, endMs));
      if (nextStepMs() <= nowMs) await this.apply(steps[applied++], zeroMs);
      else recorder.inbox.catchUp();
      if (options.realTime && nowMs - (this.readings.at(-1)?.atMs ?? 0) >= HEALTH_INTERVAL_MS)
        await this.readHealth();

      if (nowMs > endMs + LAST_REPORT_WAIT_MS && recorder.atMs < endMs) {
        this.warnings.push(
          `A router had not reported ${LAST_REPORT_WAIT_MS / 1000} s after the end of the run.`,
        );
        recorder.inbox.catchUp(endMs);
      }
      if (recorder.atMs >= endMs) return plan.durationMs === null ? 'timeout' : 'duration';
      if (checks && plan.durationMs === null && (await this.hasSettled(disturbed))) return 'converged';
      if (options.stopAsked()) return 'stopped-early';
      if (checks) checkMs = this.nextCheckMs(nowMs);
    }
  }

  /** In virtual time, the first instant at which the run could be over. The sample interval does not affect it. */
  private nextCheckMs(nowMs: number): number {
    if (this.options.realTime) return nowMs + CHECK_MS;
    if (this.plan.durationMs !== null) return Infinity;
    const quietSinceMs = this.quietSinceMs();
    const settledMs = quietSinceMs + this.longestDeadMs();
    const waitMs = Math.max(CHECK_MS, CHECK_SHARE * (nowMs - settledMs));
    return Math.ceil(settledMs > nowMs ? settledMs : nowMs + waitMs);
  }

  private quietSinceMs(): number {
    const { observer, lastActionMs } = this.recorder;
    return Math.max(lastActionMs, observer.lastChangeMs);
  }

  private async apply(step: Step, zeroMs: number): Promise<void> {
    const { lab, recorder, options } = this;
    recorder.beforeStep(lab.nowMs());
    // In virtual time the verdict must come first, since a stop is reported at this same instant.
    if (!options.realTime) recorder.inbox.catchUp();
    const startMs = lab.nowMs();
    const timesMs = step.actions.length > 0 ? await lab.apply(step.actions.map(({ action }) => action)) : [];
    for (const atMs of timesMs) this.lateActionMs = Math.max(this.lateActionMs, atMs - zeroMs - step.atMs);
    recorder.afterStep(step, startMs, timesMs);
    if (!options.realTime) recorder.inbox.catchUp();
  }

  /** After a disturbance, the network must stay unchanged for a dead interval, in which lost Hellos would show. */
  private hasSettled(disturbed: boolean): Promise<boolean> {
    const { observer, atMs, stepsSeen } = this.recorder;
    const actionsLeft = observer.zeroMs === null || stepsSeen < this.steps.length;
    const quietUntilMs = disturbed && !actionsLeft ? this.quietSinceMs() + this.longestDeadMs() : 0;
    return this.settling.hasSettled({ atMs, actionsLeft, quietUntilMs });
  }

  private longestDeadMs(): number {
    return longestDeadMs(this.recorder.observer.truth.network.routers);
  }

  private async readHealth(): Promise<void> {
    this.readings.push({ ...(await this.lab.health()), atMs: this.lab.nowMs() });
  }
}
