import type { Heard } from '../../router-image/listener/config.js';
import type { Plan } from '../model/plan.js';
import { Aggregator } from './analysis/aggregator.js';
import type { Analysis } from './analysis/analysis.js';
import { summarize } from './analysis/summarize.js';
import { VantagePoint } from './analysis/area-view.js';
import { hintsOf } from './scenario-hints.js';
import type { ScenarioHints } from './scenario-hints.js';

/** The aggregator of a run. Like the run's other counters, it starts at the first convergence. */
export class RunMonitor {
  private readonly hints: ScenarioHints;
  private readonly aggregator: Aggregator;
  private readonly vantages: VantagePoint[];
  private zeroMs: number | null = null;

  constructor(plan: Plan) {
    this.hints = hintsOf(plan);
    this.aggregator = new Aggregator(this.hints);
    this.vantages = plan.monitors.map(({ name }) => new VantagePoint(name));
  }

  /** Sets time zero. Records from before it may still arrive. */
  begin(zeroMs: number): void {
    this.zeroMs = zeroMs;
  }

  readonly heard = (monitor: number, heard: Heard): void => {
    this.reach(heard.atMs);
    this.aggregator.hear(this.vantages[monitor], heard);
  };

  analysis(): Analysis {
    const { aggregator, vantages, hints } = this;
    this.reach(Infinity);
    const sources = vantages.map(({ name }) => name);
    return { ...summarize(aggregator, { sources, baselines: hints.baselines }), start: null };
  }

  private reach(atMs: number): void {
    if (this.zeroMs === null || atMs < this.zeroMs) return;
    this.aggregator.resetCounts(this.zeroMs);
    this.zeroMs = null;
  }
}
