import { mismatches } from '../metrics/adjacency-check.js';
import type { HealthReading } from '../metrics/fidelity.js';
import type { Complaint, Ending } from '../model/result.js';
import type { Lab } from '../runtimes/runtime.js';
import type { Plan } from '../model/plan.js';
import type { Measurement } from './measurement.js';
import { quickStart } from './quick-start.js';
import type { Step } from './steps.js';
import { limitActions, peerRest, restActions } from './time-zero.js';

/** How often the network is asked whether it has converged. */
const LOOK_MS = 250;
/** A simulated network that stays unconverged is asked less often: after this share of its time since a change. */
const LOOK_SHARE = 0.05;
/** With more pairs of routers than this, a simulated start is taken in by parts of a second. */
const PAIRS_TAKEN_BY_THE_SECOND = 10_000;
const SHORTEST_PART_MS = 5;
const HEALTH_INTERVAL_MS = 1000;
const KERNEL_RETRY_MS = 2000;
/** How long the end of a run waits for the last word of a router that has fallen silent. */
const STRAGGLER_WAIT_MS = 30_000;

export interface Cues {
  signal: AbortSignal;
  realTime: boolean;
  progress(step: string, done?: number, total?: number): void;
  /** Whether the caller's rule has asked for the end. */
  stopAsked(): boolean;
  /** Is told of time zero, on the lab's clock. */
  began(zeroMs: number): void;
}

/** Takes a lab through its plan, and decides when the run is over. */
export class Conductor {
  readonly readings: HealthReading[] = [];
  readonly warnings: string[] = [];
  kernelComplaints: Complaint[] = [];
  kernelsChecked = 0;
  lateActionMs = 0;
  private kernelsCheckedMs = -Infinity;

  constructor(
    private readonly plan: Plan,
    private readonly steps: readonly Step[],
    private readonly lab: Lab,
    private readonly measurement: Measurement,
    private readonly cues: Cues,
  ) {}

  async run(): Promise<Ending> {
    const { plan, lab, measurement, cues } = this;
    const failure = (await this.coldStart()) ?? (await this.comeToRest());
    if (failure) return failure;
    const limits = limitActions(plan);
    if (limits.length > 0) cues.progress('Applying limits');
    await lab.apply([...restActions(plan), ...limits]);
    measurement.observer.act(measurement.atMs, limits);
    await this.readHealth();
    const ending = await this.storm(lab.nowMs(), limits.length + this.steps.length > 0);
    if (ending === 'interrupted') return ending;
    await this.readHealth();
    if (ending !== 'converged' && measurement.observer.converged) await this.checkKernels();
    return ending;
  }

  /** Null once the network has converged. */
  private async coldStart(): Promise<Ending | null> {
    const { plan, lab, measurement, cues } = this;
    const { observer } = measurement;
    const quick = quickStart(plan, observer.adjacenciesWanted);
    if (quick.begin.length > 0) await lab.apply(quick.begin);
    // Nothing will mend a mismatch, so wait only until the rest has had time to settle.
    const hopeless = [...mismatches(observer.truth)].length > 0;
    const deadlineMs = Math.min(plan.startTimeoutMs, hopeless ? 2 * this.longestDeadMs() : Infinity);
    const wanted = observer.adjacenciesWanted.reduce((sum, count) => sum + count, 0);
    const failure = await this.waitUntil(deadlineMs, () => {
      cues.progress('Waiting for the first convergence', Math.min(observer.adjacencies.up, wanted), wanted);
      if (observer.converged) measurement.coldStartMs = observer.lastChangeMs;
      return measurement.coldStartMs !== null;
    });
    if (failure) return hopeless && failure === 'start-timeout' ? 'mismatch' : failure;
    if (quick.end.length > 0) await lab.apply(quick.end);
    return null;
  }

  /** Our routers are told to rest, and may then have news of that for their neighbours. FRR and BIRD are waited for. */
  private async comeToRest(): Promise<Ending | null> {
    const { plan, lab, measurement, cues } = this;
    const { observer } = measurement;
    const { quietMs, warnings } = peerRest(plan);
    this.warnings.push(...warnings);
    cues.progress('Bringing the network to rest');
    await lab.apply(restActions(plan));
    return this.waitUntil(
      lab.nowMs() + plan.startTimeoutMs + quietMs,
      () => measurement.atMs >= observer.lastChangeMs + quietMs && observer.converged,
    );
  }

  /** Before time zero. Null once `holds`, which is asked at instants that owe nothing to the sample interval. */
  private async waitUntil(deadlineMs: number, holds: () => boolean): Promise<Ending | null> {
    const { lab, measurement, cues } = this;
    let held = false;
    while (!held) {
      if (measurement.atMs >= deadlineMs || lab.nowMs() >= deadlineMs + STRAGGLER_WAIT_MS)
        return 'start-timeout';
      const atMs = lab.nowMs() + LOOK_MS;
      if (!cues.realTime) await this.creepToward(atMs);
      await lab.advance(atMs);
      if (cues.signal.aborted) return 'interrupted';
      measurement.at(atMs, () => (held ||= holds()));
      measurement.inbox.catchUp();
    }
    measurement.inbox.forgetMarks();
    return null;
  }

  /** A large network floods all its LSAs within one look. Taken in by parts, the news of that does not pile up. */
  private async creepToward(lookMs: number): Promise<void> {
    const { lab, measurement, cues } = this;
    const partMs = Math.max(
      SHORTEST_PART_MS,
      (1000 * PAIRS_TAKEN_BY_THE_SECOND) / this.plan.routers.length ** 2,
    );
    for (let atMs = lab.nowMs() + partMs; atMs < lookMs && !cues.signal.aborted; atMs += partMs) {
      await lab.advance(atMs);
      measurement.inbox.at(atMs, () => undefined);
      measurement.inbox.catchUp();
    }
  }

  private async storm(zeroMs: number, disturbed: boolean): Promise<Ending> {
    const { plan, lab, measurement, steps, cues } = this;
    const endMs = zeroMs + (plan.durationMs ?? plan.timeoutMs);
    measurement.begin(zeroMs);
    cues.began(zeroMs);
    let [rows, applied, rowMs] = [0, 0, zeroMs];
    let lookMs = zeroMs + (cues.realTime ? 0 : (steps.at(-1)?.atMs ?? 0));
    const nextStepMs = (): number => {
      const atMs = zeroMs + (steps.at(applied)?.atMs ?? Infinity);
      return atMs < endMs ? atMs : Infinity;
    };
    for (;;) {
      await lab.advance(Math.min(rowMs, nextStepMs(), lookMs));
      if (cues.signal.aborted) return 'interrupted';
      const nowMs = lab.nowMs();
      while (rowMs <= nowMs) {
        measurement.at(rowMs, () => measurement.takeRow());
        rowMs = rowMs < endMs ? Math.min(zeroMs + ++rows * plan.sampleIntervalMs, endMs) : Infinity;
      }
      const looks = lookMs <= nowMs;
      if (looks) measurement.at(Math.min(nowMs, endMs));
      if (nextStepMs() <= nowMs) await this.apply(steps[applied++], zeroMs);
      else measurement.inbox.catchUp();
      if (cues.realTime && nowMs - (this.readings.at(-1)?.atMs ?? 0) >= HEALTH_INTERVAL_MS)
        await this.readHealth();

      if (nowMs > endMs + STRAGGLER_WAIT_MS && measurement.atMs < endMs) {
        this.warnings.push(
          `A router had not reported ${STRAGGLER_WAIT_MS / 1000} s after the end of the run.`,
        );
        measurement.inbox.catchUp(endMs);
      }
      if (measurement.atMs >= endMs) return plan.durationMs === null ? 'timeout' : 'duration';
      if (looks && plan.durationMs === null && (await this.hasSettled(disturbed))) return 'converged';
      if (cues.stopAsked()) return 'stopped-early';
      if (looks) lookMs = this.nextLookMs(nowMs);
    }
  }

  /** In virtual time, the first instant at which the run could be over. The sample interval has no part in it. */
  private nextLookMs(nowMs: number): number {
    if (this.cues.realTime) return nowMs + LOOK_MS;
    if (this.plan.durationMs !== null) return Infinity;
    const quietSinceMs = this.quietSinceMs();
    const settledMs = quietSinceMs + this.longestDeadMs();
    const waitMs = Math.max(LOOK_MS, LOOK_SHARE * (nowMs - settledMs));
    return Math.ceil(settledMs > nowMs ? settledMs : nowMs + waitMs);
  }

  private quietSinceMs(): number {
    const { observer, lastActionMs } = this.measurement;
    return Math.max(lastActionMs, observer.lastChangeMs);
  }

  private async apply(step: Step, zeroMs: number): Promise<void> {
    const { lab, measurement, cues } = this;
    measurement.beforeStep(lab.nowMs());
    // In virtual time the verdict must come first, since a stop is reported at this same instant.
    if (!cues.realTime) measurement.inbox.catchUp();
    const startMs = lab.nowMs();
    const timesMs = step.actions.length > 0 ? await lab.apply(step.actions.map(({ action }) => action)) : [];
    for (const atMs of timesMs) this.lateActionMs = Math.max(this.lateActionMs, atMs - zeroMs - step.atMs);
    measurement.afterStep(step, startMs, timesMs);
    if (!cues.realTime) measurement.inbox.catchUp();
  }

  /** Converged after the last action, and unchanged for as long as a lost Hello could take to tell. */
  private async hasSettled(disturbed: boolean): Promise<boolean> {
    const { observer, atMs, stepsSeen } = this.measurement;
    if (observer.zeroMs === null || stepsSeen < this.steps.length) return false;
    if (disturbed && atMs < this.quietSinceMs() + this.longestDeadMs()) return false;
    if (atMs < this.kernelsCheckedMs + KERNEL_RETRY_MS || !observer.converged) return false;
    await this.checkKernels();
    return this.kernelComplaints.length === 0;
  }

  private longestDeadMs(): number {
    let longestMs = 0;
    for (const { config } of this.measurement.observer.truth.network.routers) {
      for (const { settings } of config.interfaces) longestMs = Math.max(longestMs, settings.deadIntervalMs);
      for (const { settings } of config.virtualLinks)
        longestMs = Math.max(longestMs, settings.deadIntervalMs);
    }
    return longestMs;
  }

  private async checkKernels(): Promise<void> {
    const { truth, tableCheck } = this.measurement.observer;
    const complaints: Complaint[] = [];
    this.kernelsChecked = 0;
    if (this.cues.realTime) this.cues.progress("Checking the kernels' tables");
    const check = async (router: number): Promise<void> => {
      const routes = await this.lab.kernelRoutes(router);
      const complaint = routes && tableCheck.checkKernel(router, routes);
      if (routes) this.kernelsChecked++;
      if (complaint) complaints.push(complaint);
    };
    await Promise.all(truth.network.routers.flatMap(({ up }, router) => (up ? check(router) : [])));
    this.kernelComplaints = complaints.sort((a, b) => a.router - b.router);
    this.kernelsCheckedMs = this.lab.nowMs();
  }

  private async readHealth(): Promise<void> {
    this.readings.push({ ...(await this.lab.health()), atMs: this.lab.nowMs() });
  }
}
