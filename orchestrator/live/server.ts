import type { Row, Table } from '../../router-image/daemon/api.js';
import { InputError } from '../errors.js';
import { SettlingCheck } from '../experiments/settling.js';
import { applyTimeZero } from '../experiments/time-zero.js';
import { toSeconds } from '../model/result.js';
import type { LiveObserver } from '../metrics/live-observer.js';
import type { MonitorApi } from '../monitor/live/lab-journal.js';
import type { RealTimeLab } from '../runtimes/real-time/lab.js';
import type { LiveScenario } from '../planner/live.js';
import { Network } from '../model/network.js';
import type { RuntimeName } from '../model/runtimes.js';
import { sizeOfPlan } from '../model/size.js';
import { quoted } from '../schema/wording.js';
import type { ExecTargets, Injected, LabApi, LabDetails, LabSummary, Settled } from './api.js';
import { listNetwork } from './details.js';
import { EventTimes } from './event-times.js';
import { routerNamed, selectRouters } from './selection.js';

/** How often observations are read, and injected events are checked for actions that are due. */
const POLL_MS = 100;
const FLUSH_MS = 1000;
const MOST_COMPLAINTS = 20;

export interface LiveLab {
  name: string;
  runtime: RuntimeName;
  scenario: LiveScenario;
  lab: RealTimeLab;
  liveObserver: LiveObserver;
  journal: MonitorApi;
  /** Aborted when the lab is to end. */
  signal: AbortSignal;
  takeDown(): Promise<void>;
}

/** Answers the commands for one live lab, and carries out what has been injected as it falls due. */
export class LabServer implements LabApi {
  private readonly names: string[];
  private readonly network: Network;
  /** Actions are applied strictly in order. */
  private applying: Promise<void> = Promise.resolve();
  private actionsUnderWay = 0;
  private hasActed = false;
  private readonly times = new EventTimes();
  private hasBegun = false;

  constructor(private readonly live: LiveLab) {
    this.names = live.scenario.plan.routers.map(({ name }) => name);
    this.network = new Network(live.scenario.plan);
  }

  /** Runs until the lab is to end, and rejects if it dies. */
  async run(): Promise<void> {
    const { lab, liveObserver, scenario, signal } = this.live;
    for (let flushAtMs = 0; !signal.aborted;) {
      await lab.advance(Math.min(lab.nowMs() + POLL_MS, scenario.nextMs));
      await this.applyDue();
      liveObserver.catchUp();
      if (!this.hasBegun && liveObserver.converged) await this.reachTimeZero();
      if (lab.nowMs() < flushAtMs) continue;
      await lab.flushCapture();
      flushAtMs = lab.nowMs() + FLUSH_MS;
    }
  }

  summary(): LabSummary {
    const { name, runtime, scenario, lab } = this.live;
    return {
      name,
      runtime,
      pid: process.pid,
      ...sizeOfPlan(scenario.plan),
      upSeconds: Math.round(lab.nowMs() / 1000),
      converged: this.converged(),
    };
  }

  details(): LabDetails {
    return {
      ...this.summary(),
      ...listNetwork(this.live.scenario.plan, this.network),
      notConverged: this.complaints(),
    };
  }

  async show(router: string, table: Table): Promise<Row[]> {
    const rows = await this.live.lab.inspect(routerNamed(router, this.names), table);
    if (!rows)
      throw new InputError(`Router ${quoted(router)} is down. Inject a router-up event to start it.`);
    return rows;
  }

  execTargets(selection: string): ExecTargets {
    const chosen = selectRouters(selection, this.names).map((index) => ({
      router: this.names[index],
      target: this.live.lab.execTarget(index),
    }));
    return { runtime: this.live.runtime, chosen };
  }

  async inject(given: unknown): Promise<Injected> {
    const { index: event, description, warnings } = this.live.scenario.inject(given, this.live.lab.nowMs());
    await this.reachTimeZero();
    await this.applyDue();
    return { event, description, warnings: [...warnings, ...this.live.lab.warnings] };
  }

  async settle(timeoutMs: number, event?: number): Promise<Settled> {
    const { lab, liveObserver, scenario, signal } = this.live;
    const giveUpMs = lab.nowMs() + timeoutMs;
    const check = new SettlingCheck(lab, liveObserver.observer);
    const actionsLeft = (): boolean =>
      scenario.nextMs < Infinity || this.actionsUnderWay > 0 || !liveObserver.catchUp();
    for (;;) {
      // Someone is waiting for the answer, so there is no quiet time of a dead interval as in a run.
      const settled = await check
        .hasSettled({ atMs: lab.nowMs(), actionsLeft: actionsLeft(), quietUntilMs: 0 })
        .catch((error: unknown) => (signal.aborted ? false : Promise.reject(error)));
      // Another event may have been injected while the kernels' tables were read.
      if (settled && !actionsLeft() && liveObserver.converged) break;
      if (lab.nowMs() >= giveUpMs || signal.aborted) {
        const notConverged = liveObserver.converged
          ? liveObserver.observer.notConverged(check.kernelComplaints).slice(0, MOST_COMPLAINTS)
          : this.complaints();
        return { converged: false, convergenceSeconds: null, overlapped: false, notConverged };
      }
      await lab.advance(lab.nowMs() + POLL_MS);
    }
    const { lastChangeMs } = liveObserver.observer;
    this.times.converged(lastChangeMs);
    const { seconds, overlapped } =
      event === undefined
        ? { seconds: toSeconds(lastChangeMs), overlapped: this.hasActed }
        : this.times.of(event);
    await this.reachTimeZero();
    return { converged: true, convergenceSeconds: seconds, overlapped, notConverged: [] };
  }

  readonly monitored: MonitorApi['monitored'] = () => this.live.journal.monitored();
  readonly heard: MonitorApi['heard'] = (cursor) => this.live.journal.heard(cursor);

  down(): Promise<void> {
    return this.live.takeDown();
  }

  private converged(): boolean {
    return this.actionsUnderWay === 0 && this.live.liveObserver.converged;
  }

  private complaints(): Settled['notConverged'] {
    return this.live.liveObserver.notConverged().slice(0, MOST_COMPLAINTS);
  }

  /** Time zero is the first convergence, as in a run, or the first injected event if that is sooner. */
  private reachTimeZero(): Promise<void> {
    if (this.hasBegun) return this.applying;
    this.hasBegun = true;
    return this.inTurn(() => applyTimeZero(this.live.scenario.plan, this.live.lab));
  }

  private applyDue(): Promise<void> {
    const { lab, liveObserver, scenario } = this.live;
    const due = scenario.due(lab.nowMs());
    if (due.length === 0) return this.applying;
    const actions = due.map(({ action }) => action);
    const events = new Set(due.map(({ event }) => event));
    this.hasActed = true;
    this.actionsUnderWay++;
    return this.inTurn(async () => {
      const busy = !this.times.continues(events) && !this.closeEvents();
      const timesMs = await lab.apply(actions);
      for (const action of actions) this.network.apply(action);
      liveObserver.act(
        timesMs.reduce((a, b) => Math.min(a, b)),
        actions,
      );
      this.times.acted(
        events,
        timesMs.reduce((a, b) => Math.max(a, b)),
        busy,
      );
      this.actionsUnderWay--;
    });
  }

  /** Gives the events so far their times, if the network has converged. Says whether it has. */
  private closeEvents(): boolean {
    const { converged, observer } = this.live.liveObserver;
    if (converged) this.times.converged(observer.lastChangeMs);
    return converged;
  }

  private inTurn(work: () => Promise<unknown>): Promise<void> {
    return (this.applying = this.applying.then(async () => void (await work())));
  }
}
