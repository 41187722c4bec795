import type { Row, Table } from '../../router-image/daemon/api.js';
import { InputError } from '../errors.js';
import { limitActions, restActions } from '../experiments/time-zero.js';
import { toSeconds } from '../model/result.js';
import type { Watch } from '../metrics/watch.js';
import type { MonitorApi } from '../monitor/live/lab-journal.js';
import type { RealTimeLab } from '../runtimes/real-time/lab.js';
import type { LiveScenario } from '../planner/live.js';
import { Network } from '../model/network.js';
import type { RuntimeName } from '../model/runtimes.js';
import { sizeOfPlan } from '../model/size.js';
import { quoted } from '../schema/wording.js';
import type { ExecTargets, Injected, KeeperApi, LabDetails, LabSummary, Settled } from './api.js';
import { listNetwork } from './details.js';
import { EventTimes } from './event-times.js';
import { routerNamed, selectRouters } from './selection.js';

/** How often observations are taken in, and a newly injected event's later actions are noticed. */
const LOOK_MS = 100;
const FLUSH_MS = 1000;
const MOST_COMPLAINTS = 20;

export interface Kept {
  name: string;
  runtime: RuntimeName;
  scenario: LiveScenario;
  lab: RealTimeLab;
  watch: Watch;
  journal: MonitorApi;
  /** Aborted when the lab is to end. */
  signal: AbortSignal;
  takeDown(): Promise<void>;
}

/** Answers the commands for one live lab, and carries out what has been injected as it falls due. */
export class Keeper implements KeeperApi {
  private readonly names: string[];
  private readonly network: Network;
  /** Actions are applied strictly in order. */
  private applying: Promise<void> = Promise.resolve();
  private actionsUnderWay = 0;
  private hasActed = false;
  private readonly times = new EventTimes();
  private hasBegun = false;

  constructor(private readonly kept: Kept) {
    this.names = kept.scenario.plan.routers.map(({ name }) => name);
    this.network = new Network(kept.scenario.plan);
  }

  /** Runs until the lab is to end, and rejects if it dies. */
  async keep(): Promise<void> {
    const { lab, watch, scenario, signal } = this.kept;
    for (let flushAtMs = 0; !signal.aborted;) {
      await lab.advance(Math.min(lab.nowMs() + LOOK_MS, scenario.nextMs));
      await this.applyDue();
      watch.catchUp();
      if (!this.hasBegun && watch.converged) await this.reachTimeZero();
      if (lab.nowMs() < flushAtMs) continue;
      await lab.flushCapture();
      flushAtMs = lab.nowMs() + FLUSH_MS;
    }
  }

  summary(): LabSummary {
    const { name, runtime, scenario, lab } = this.kept;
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
      ...listNetwork(this.kept.scenario.plan, this.network),
      notConverged: this.complaints(),
    };
  }

  async show(router: string, table: Table): Promise<Row[]> {
    const rows = await this.kept.lab.inspect(routerNamed(router, this.names), table);
    if (!rows)
      throw new InputError(`Router ${quoted(router)} is down. Inject a router-up event to start it.`);
    return rows;
  }

  execTargets(selection: string): ExecTargets {
    const chosen = selectRouters(selection, this.names).map((index) => ({
      router: this.names[index],
      target: this.kept.lab.execTarget(index),
    }));
    return { runtime: this.kept.runtime, chosen };
  }

  async inject(given: unknown): Promise<Injected> {
    const { index: event, description, warnings } = this.kept.scenario.inject(given, this.kept.lab.nowMs());
    await this.reachTimeZero();
    await this.applyDue();
    return { event, description, warnings: [...warnings, ...this.kept.lab.warnings] };
  }

  async settle(timeoutMs: number, event?: number): Promise<Settled> {
    const { lab, watch, scenario, signal } = this.kept;
    const giveUpMs = lab.nowMs() + timeoutMs;
    const settled = (): boolean => scenario.nextMs === Infinity && this.converged();
    while (!settled() && lab.nowMs() < giveUpMs && !signal.aborted) await lab.advance(lab.nowMs() + LOOK_MS);
    if (!settled())
      return {
        converged: false,
        convergenceSeconds: null,
        overlapped: false,
        notConverged: this.complaints(),
      };
    const { lastChangeMs } = watch.observer;
    this.times.converged(lastChangeMs);
    const { seconds, overlapped } =
      event === undefined
        ? { seconds: toSeconds(lastChangeMs), overlapped: this.hasActed }
        : this.times.of(event);
    await this.reachTimeZero();
    return { converged: true, convergenceSeconds: seconds, overlapped, notConverged: [] };
  }

  readonly monitored: MonitorApi['monitored'] = () => this.kept.journal.monitored();
  readonly heard: MonitorApi['heard'] = (cursor) => this.kept.journal.heard(cursor);

  down(): Promise<void> {
    return this.kept.takeDown();
  }

  private converged(): boolean {
    return this.actionsUnderWay === 0 && this.kept.watch.converged;
  }

  private complaints(): Settled['notConverged'] {
    return this.kept.watch.notConverged().slice(0, MOST_COMPLAINTS);
  }

  /** As in a run, at first convergence; here also at the first event, should that be sooner. */
  private reachTimeZero(): Promise<void> {
    if (this.hasBegun) return this.applying;
    this.hasBegun = true;
    const { plan } = this.kept.scenario;
    return this.inTurn(() => this.kept.lab.apply([...restActions(plan), ...limitActions(plan)]));
  }

  private applyDue(): Promise<void> {
    const { lab, watch, scenario } = this.kept;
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
      watch.act(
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
    const { converged, observer } = this.kept.watch;
    if (converged) this.times.converged(observer.lastChangeMs);
    return converged;
  }

  private inTurn(work: () => Promise<unknown>): Promise<void> {
    return (this.applying = this.applying.then(async () => void (await work())));
  }
}
