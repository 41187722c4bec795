import { configAfter } from './config-after.js';
import type { Definition } from './mechanisms/define.js';
import { MECHANISMS } from './mechanisms/index.js';
import type { RouterCommand } from './ospf/commands.js';
import type { RouterConfig } from './ospf/config.js';
import type { CostModel } from './ospf/costs.js';
import type { RouterHost, RouterStatus } from './ospf/host.js';
import { Router, type SavedState } from './ospf/router.js';
import type { SkippedStart } from './ospf/skipped-start.js';
import { evaluatePlugin } from './plugins/evaluate.js';
import { guardMechanism } from './plugins/guard.js';
import { PluginError, type PluginCode } from './plugins/plugin.js';
import { countRefused, limitedCommands, admittedOf } from './redistribution.js';
import type { Observation } from './telemetry/observation.js';

/** A router through its stops and starts, as the daemon and the simulator both hold it. A failing plug-in stops it. */
export class HostedRouter {
  /** Null while it is down. */
  router: Router | null = null;
  private failure: Observation['failure'];
  private saved: SavedState | null = null;
  /** Its configuration, externals included, while it has a `redistributionLimit`; and the routes that this has refused. */
  private limited: RouterConfig | null = null;
  private refused = 0;
  private mechanisms: readonly Definition[] | null = null;

  constructor(
    private costs: CostModel,
    public plugins: readonly PluginCode[] = [],
  ) {}

  /** What an observation says beside the router's own doings. */
  get notes(): Pick<Observation, 'routesKept' | 'failure'> {
    const { failure, saved } = this;
    return { ...(saved?.graceful && { routesKept: true }), ...(failure && { failure }) };
  }

  start(config: RouterConfig, host: RouterHost, nowMs: number, carrier: boolean[]): void {
    this.guarded(nowMs, () => {
      this.mechanisms ??=
        this.plugins.length === 0 ? MECHANISMS : [...MECHANISMS, ...this.plugins.flatMap(mechanismsOf)];
      this.router = new Router(this.withinLimit(config), this.mechanisms, host, nowMs, {
        carrier,
        saved: this.saved,
      });
      this.router.setCosts(this.costs);
    });
    this.saved = null;
  }

  /** A crash. `report` is called before and after, as `Observation.routesKept` describes. */
  stop(nowMs: number, report: () => void): void {
    report();
    this.saved = this.guarded(nowMs, () => this.router?.save(nowMs)) ?? null;
    this.router?.stopBfd(nowMs, this.saved);
    this.router = null;
    report();
  }

  /** Holds for later lives too. */
  setCosts(costs: CostModel): void {
    this.costs = costs;
    this.router?.setCosts(costs);
  }

  command(nowMs: number, command: RouterCommand): void {
    for (const each of this.throughLimit(command))
      this.guarded(nowMs, () => this.router?.command(nowMs, each));
  }

  carrier(nowMs: number, index: number, up: boolean): void {
    this.guarded(nowMs, () => this.router?.carrier(nowMs, index, up));
  }

  skipStart<T>(nowMs: number, act: (start: SkippedStart) => T): T | undefined {
    return this.guarded(nowMs, () => this.router?.skipStart(nowMs, act));
  }

  takeStatus(nowMs: number): RouterStatus | null {
    const status = this.guarded(nowMs, () => this.router?.takeStatus()) ?? null;
    if (!status || this.refused === 0) return status;
    const reasons = { ...status.counters.reasons, 'redistributionLimit:refused': this.refused };
    return { ...status, counters: { ...status.counters, reasons } };
  }

  // These three run for every packet, and so make no closure.

  receive(nowMs: number, index: number, source: number, destination: number, bytes: Buffer): void {
    try {
      this.router?.receive(nowMs, index, source, destination, bytes);
    } catch (error) {
      this.fail(nowMs, error);
    }
  }

  receiveBfd(nowMs: number, index: number, source: number, destination: number, bytes: Buffer): boolean {
    try {
      return this.router?.receiveBfd(nowMs, index, source, destination, bytes) ?? false;
    } catch (error) {
      this.fail(nowMs, error);
      return false;
    }
  }

  /** Gives the time at which to call again. */
  step(nowMs: number): number {
    try {
      return this.router?.step(nowMs) ?? Infinity;
    } catch (error) {
      this.fail(nowMs, error);
      return Infinity;
    }
  }

  private withinLimit(config: RouterConfig): RouterConfig {
    this.limited = config.settings.redistributionLimit === null ? null : config;
    this.refused = this.limited ? countRefused(null, config) : 0;
    return this.limited ? { ...config, externals: admittedOf(config) } : config;
  }

  /** OSPF hears only of the externals that the limit admits. */
  private throughLimit(command: RouterCommand): RouterCommand[] {
    let before = this.limited;
    if (!before && command.type === 'reconfigure' && command.config.settings.redistributionLimit !== null)
      before = { ...command.config, settings: { ...command.config.settings, redistributionLimit: null } };
    const after = before && configAfter(before, command);
    if (!before || !after || after === before) return [command];
    this.limited = after.settings.redistributionLimit === null ? null : after;
    this.refused += countRefused(before, after);
    return limitedCommands(command, before, after);
  }

  private guarded<T>(nowMs: number, act: () => T): T | undefined {
    try {
      return act();
    } catch (error) {
      this.fail(nowMs, error);
      return undefined;
    }
  }

  private fail(atMs: number, error: unknown): void {
    if (!(error instanceof PluginError)) throw error;
    this.failure ??= { ...error.fault, atMs };
    this.router = null;
  }
}

/** The orchestrator has checked them. */
function mechanismsOf(plugin: PluginCode): Definition[] {
  return evaluatePlugin(plugin).map((each) => guardMechanism(plugin, each as Definition));
}
