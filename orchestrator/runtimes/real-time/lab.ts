import { setTimeout as sleep, setImmediate as nextTurn } from 'node:timers/promises';
import pMap from 'p-map';
import { machineMs } from '../../../router-image/control/clock.js';
import type { Row, Table } from '../../../router-image/daemon/api.js';
import { CAPTURE_RECORD, NETEM_MOST_JITTER_MS } from '../../../router-image/fabric/api.js';
import type { FabricChange } from '../../../router-image/fabric/api.js';
import { fromRecord } from '../../../router-image/listener/record.js';
import { NO_COSTS } from '../../../router-image/ospf/costs.js';
import type { Listing } from '../../../router-image/peers/listing.js';
import { decodeObservation } from '../../../router-image/telemetry/observation-frame.js';
import type { ObservationHeader } from '../../../router-image/telemetry/observation-frame.js';
import { MachineError } from '../../errors.js';
import type { Action, Limits, Plan } from '../../model/plan.js';
import { reports, ROUTER_KINDS } from '../../model/router-kinds/index.js';
import type { CommandResult, KernelRoute, Lab, LabHealth, LabOptions } from '../runtime.js';
import { Capture } from '../capture.js';
import { isSameLimit, limitText } from './cpu-quota.js';
import { LabProcesses } from './processes.js';
import type { ExecTarget, Backend } from './backend.js';
import { FabricChanges, wiredLinks } from './wiring.js';

/** Node's timers take no longer wait. */
const LONGEST_SLEEP_MS = 2 ** 31 - 1;
/** However far apart the timeline's rows are, time zero and the end wait for every router's next report. */
const LONGEST_REPORT_INTERVAL_MS = 1000;
const FLUSH_TIMEOUT_MS = 5000;
const JITTER_CAPPED =
  `Netem gives at most ${NETEM_MOST_JITTER_MS / 1000} s of jitter, and a link that was asked for more got that. ` +
  'Start the lab with STORMLAB_IMPAIR=relay.';

/** A network of real processes, in containers or in bare namespaces. `startLab` brings one up. */
export class RealTimeLab implements Lab {
  readonly environment: Lab['environment'];
  readonly warnings: string[];
  readonly fidelity: Lab['fidelity'];
  readonly processes: LabProcesses;
  private readonly changes: FabricChanges;
  private readonly cpuLimits: (number | null)[];
  /** By router: the CPU limits that have been read back from the kernel. */
  private readonly enforcedLimits = new Map<number, number | null>();
  private readonly captures: Capture[];
  /** By link: the relay carries it even where the kernel has netem. */
  private readonly needsRelay: boolean[];
  /** The lab's time 0, on the routers' clock and on ours. */
  private epochMs = 0;
  private ownEpochMs = 0;
  private healthAtRelease: LabHealth | null = null;
  private stopping: Promise<void> | null = null;

  constructor(
    private readonly plan: Plan,
    private readonly backend: Backend,
    private readonly options: LabOptions,
  ) {
    this.environment = { ...backend.environment };
    this.warnings = backend.warnings;
    this.fidelity = backend.fidelity;
    this.changes = new FabricChanges(plan);
    this.needsRelay = wiredLinks(plan, false).map((link) => link.needsRelay);
    this.cpuLimits = plan.routers.map(() => null);
    this.captures = options.captureFiles?.map((file) => new Capture(file)) ?? [];
    this.processes = new LabProcesses(plan, {
      observation: (router, header, body) => this.observe(router, header, body),
      captured: ({ heard }, records) => {
        this.keep(records);
        for (const record of heard)
          options.heard?.(record.listener, { ...fromRecord(record), atMs: record.atMs - this.epochMs });
      },
    });
  }

  /** Every router starts at one instant, far enough ahead for all to have received the call. */
  async release(): Promise<void> {
    const { processes, plan } = this;
    const peers = plan.routers.flatMap(({ kind }, router) => (reports(kind, 'routes') ? [] : router));
    if (peers.length > 0) await this.inFabric(processes.fabric.call('observePeers', peers));
    const offsetMs = await processes.clockOffsetMs();
    this.healthAtRelease = await processes.fabric.call('totals');
    this.ownEpochMs = machineMs() + 20 + plan.routers.length;
    this.epochMs = this.ownEpochMs + offsetMs;
    const sampleIntervalMs = Math.min(plan.sampleIntervalMs, LONGEST_REPORT_INTERVAL_MS);
    processes.routers.forEach((router, index) => {
      const firstSampleMs = (sampleIntervalMs * (index + 1)) / plan.routers.length;
      const epochMs = this.epochMs + (this.backend.clockAheadMs?.(index) ?? 0);
      router.tell('release', { epochMs, sampleIntervalMs, firstSampleMs });
    });
    processes.fabric.tell('samplePeers', { epochMs: this.epochMs, sampleIntervalMs });
    this.environment.releasedAt = new Date(Date.now() - this.nowMs()).toISOString();
    await this.advance(0);
  }

  nowMs(): number {
    return machineMs() - this.ownEpochMs;
  }

  async advance(untilMs: number): Promise<void> {
    const { failed } = this.processes;
    await nextTurn();
    while (this.nowMs() < untilMs && !failed.aborted && !this.options.signal.aborted) {
      const woken = new AbortController();
      const wake = (): void => woken.abort();
      for (const signal of [failed, this.options.signal])
        signal.addEventListener('abort', wake, { signal: woken.signal });
      const waitMs = Math.min(Math.ceil(untilMs - this.nowMs()), LONGEST_SLEEP_MS);
      await sleep(waitMs, null, { signal: woken.signal }).then(wake, wake);
    }
    failed.throwIfAborted();
  }

  async apply(actions: Action[]): Promise<number[]> {
    const timesMs: number[] = [];
    const limits = new Map<number, Limits>();
    let waiting: { change: FabricChange; action: number }[] = [];
    // Changes to the fabric go in one call, unless an action on a router stands between them.
    const sendWaiting = async (): Promise<void> => {
      if (waiting.length === 0) return;
      const atMs = await this.inFabric(
        this.processes.fabric.call(
          'change',
          waiting.map(({ change }) => change),
        ),
      );
      waiting.forEach(({ action }, index) => (timesMs[action] = atMs[index] - this.epochMs));
      waiting = [];
    };
    for (const [index, action] of actions.entries()) {
      waiting.push(...this.changes.of(action).map((change) => ({ change, action: index })));
      if (action.type === 'impair') this.warnOfCappedJitter(action.link, action.impairment.jitterMs);
      if (action.type === 'carrier' || action.type === 'impair') continue;
      await sendWaiting();
      timesMs[index] = this.nowMs();
      const router = this.processes.routers[action.router];
      if (action.type === 'limit') limits.set(action.router, action.limits);
      // No answer is awaited: a router under a CPU limit may be frozen, and would hold up the timeline.
      else if (action.type === 'command') router.tell('command', action.command);
      else if (action.type === 'start') router.tell('start', action.config);
      else router.tell('stop');
    }
    await sendWaiting();
    await pMap(limits, ([router, each]) => this.limit(router, each), {
      concurrency: this.backend.concurrency,
    });
    this.processes.failed.throwIfAborted();
    return timesMs;
  }

  async health(): Promise<LabHealth> {
    const health = await this.inFabric(this.processes.fabric.call('totals'));
    for (const key of ['hostDrops', 'hostBusySeconds', 'hostTotalSeconds'] as const) {
      health[key] -= this.healthAtRelease?.[key] ?? 0;
    }
    return health;
  }

  async kernelRoutes(router: number): Promise<KernelRoute[]> {
    const { rows, nextHops } = await this.inFabric(this.processes.fabric.call('routes', router));
    return Array.from({ length: rows.length / 3 }, (_, row) => ({
      address: rows[row * 3],
      length: rows[row * 3 + 1],
      type: null,
      cost: null,
      type2Cost: null,
      nextHops: nextHops[rows[row * 3 + 2]],
    }));
  }

  /** Under its CPU limit, a daemon could take longer than a dead interval over a large listing. */
  async listing(router: number): Promise<Listing | null> {
    const isLimited = this.cpuLimits[router] !== null;
    if (isLimited) await this.setCpuLimit(router, null);
    const { name } = ROUTER_KINDS[this.plan.routers[router].kind].program;
    const listing = await this.inFabric(this.processes.fabric.call('listing', router, name));
    if (isLimited) await this.setCpuLimit(router, this.cpuLimits[router]);
    return listing;
  }

  /** Null while the router is down. */
  inspect(router: number, table: Table): Promise<Row[] | null> {
    return this.processes.routers[router].call('inspect', table);
  }

  execTarget(router: number): ExecTarget {
    return this.backend.execTarget(router);
  }

  exec(router: number, argv: string[]): Promise<CommandResult> {
    return this.backend.exec(router, argv);
  }

  /** Writes out all that has been captured so far. */
  async flushCapture(): Promise<void> {
    if (this.captures.length + this.plan.monitors.length === 0) return;
    const sent = this.processes.fabric.call('flushCapture').catch(() => undefined);
    await Promise.race([sent, sleep(FLUSH_TIMEOUT_MS, null, { ref: false })]);
    for (const capture of this.captures) capture.flush();
  }

  stop(): Promise<void> {
    return (this.stopping ??= this.readFinalState().finally(() => {
      this.processes.fail(new MachineError('The network has been taken down.'));
      return this.backend.close();
    }));
  }

  /** Turns a failed call to the fabric into a `MachineError`, since it is no bug in this process. */
  async inFabric<Result>(call: Promise<Result>): Promise<Result> {
    try {
      return await call;
    } catch (error) {
      // The usual cause is that a router has died. Wait for that error, which says more.
      await this.advance(this.nowMs() + 500);
      this.options.signal.throwIfAborted();
      throw new MachineError(`The fabric failed: ${(error as Error).message}`);
    }
  }

  /** Only an action that the plan did not hold can ask netem for too much. */
  private warnOfCappedJitter(link: number, jitterMs: number): void {
    const byNetem = this.environment.impairment === 'netem' && !this.needsRelay[link];
    if (byNetem && jitterMs > NETEM_MOST_JITTER_MS && !this.warnings.includes(JITTER_CAPPED))
      this.warnings.push(JITTER_CAPPED);
  }

  private async readFinalState(): Promise<void> {
    const limitsRead = Promise.race([
      this.warnOfChangedLimits(),
      sleep(FLUSH_TIMEOUT_MS, null, { ref: false }),
    ]);
    await Promise.all([this.flushCapture(), limitsRead]);
  }

  private async limit(router: number, { cpu, processing }: Limits): Promise<void> {
    const remote = this.processes.routers[router];
    // A router gets ready for its first limit while it still runs at full speed. Later it may be slow to answer.
    if (cpu !== null && this.cpuLimits[router] === null)
      await remote.call('setCosts', processing ?? NO_COSTS, cpu);
    else remote.tell('setCosts', processing ?? NO_COSTS, cpu);
    if (cpu === this.cpuLimits[router]) return;
    this.cpuLimits[router] = cpu;
    await this.setCpuLimit(router, cpu);
  }

  private async setCpuLimit(router: number, cpu: number | null): Promise<void> {
    this.enforcedLimits.delete(router);
    const { fabric } = this.processes;
    await this.backend.limitCpu(router, cpu, {
      cpuLimit: () => fabric.call('cpuLimitOf', router),
      setQuota: (quotaUs, periodUs) => fabric.call('setCpuQuota', router, quotaUs, periodUs),
    });
    this.enforcedLimits.set(router, cpu);
  }

  /** systemd knows a container's limit only as its engine rounded it, and sets that again when it is reloaded. */
  private async warnOfChangedLimits(): Promise<void> {
    if (this.environment.cgroupDriver === undefined) return;
    const changed = await pMap(this.enforcedLimits, async ([router, asked]) => {
      const found = await this.processes.fabric.call('cpuLimitOf', router).catch(() => null);
      return found === null || isSameLimit(asked, found) ? [] : [{ router, asked, found }];
    });
    const [first, ...others] = changed.flat();
    if (!first) return;
    this.warnings.push(
      `The CPU limit of ${this.plan.routers[first.router].name} was changed from outside during the run, ` +
        `from ${limitText(first.asked)} to ${limitText(first.found)}` +
        (others.length > 0 ? `, as were those of ${others.length} more` : '') +
        '. `systemctl daemon-reload` does that to a limit that is no whole percent.',
    );
  }

  private observe(router: number, header: ObservationHeader, body: Buffer): void {
    if (this.stopping) return;
    // Under a limit, timers are late because the scenario says so.
    if (this.cpuLimits[router] !== null) header.host.timerLateMs = null;
    this.options.observe(router, decodeObservation(header, body));
  }

  private keep(records: Buffer): void {
    for (let at = 0; at < records.length;) {
      const end = at + CAPTURE_RECORD.frame + records.readUInt32LE(at + CAPTURE_RECORD.length);
      const frame = Buffer.from(records.subarray(at + CAPTURE_RECORD.frame, end));
      this.captures[records.readUInt32LE(at + CAPTURE_RECORD.link)].add(
        records.readDoubleLE(at + CAPTURE_RECORD.atMs),
        frame,
      );
      at = end;
    }
  }
}
