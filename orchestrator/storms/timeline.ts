import { Agenda, type AgendaItem } from '../../router-image/agenda.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import type { Action, PlannedEvent, TimedAction } from '../model/plan.js';
import { LimitExceeded, type Problems } from '../schema/problems.js';
import type { Path, RawObject } from '../schema/raw.js';
import { anyEvent } from './index.js';
import { EventContext } from './event-context.js';
import type { PlanningState } from './planning-state.js';

interface Step extends AgendaItem {
  undo: boolean;
  run(): void;
}

/** Rounds away floating-point error, so that times which should be equal are. */
const toMicrosecond = (ms: number): number => Math.round(ms * 1000) / 1000;

/** What an action counts toward the limit on actions. A configuration counts once for each of its interfaces. */
function weightOf(action: Action): number {
  if (action.type === 'command' && action.command.type === 'reconfigure')
    return 1 + action.command.config.interfaces.length;
  return action.type === 'start' ? 1 + action.config.externals.length / 10 : 1;
}

/** Plans events in the order of time, so that each action allows for all that came before it. */
export class Timeline {
  readonly events: PlannedEvent[] = [];
  /** The events as the resolved scenario gives them. */
  readonly resolved: RawObject[] = [];
  private readonly steps = new Agenda<Step>();
  private actions: TimedAction[] = [];
  private nowMs = 0;
  private undoing = false;
  private readonly spent = { actions: 0, steps: 0 };

  constructor(private readonly state: PlanningState) {}

  /** Infinity when nothing is left to do. */
  get nextMs(): number {
    return this.steps.firstKey;
  }

  /** Takes an event that has passed the schema. Its `at` counts from `originMs`. */
  schedule(raw: RawObject, index: number, path: Path, originMs: number, problems: Problems): void {
    const event = anyEvent.read(raw);
    const atMs = toMicrosecond(originMs + event.atMs);
    const put = (whenMs: number, step: () => void, undo: boolean): void => {
      const run = (): void => {
        this.state.configurator.problems = problems;
        problems.attempt(step);
      };
      this.spend('steps', 1, path);
      this.steps.put({ slot: -1, undo, run }, toMicrosecond(whenMs));
    };
    const context = new EventContext(this.state, problems, path, anyEvent.fill(raw) as RawObject, index, {
      after: (delayMs, step, undo) => put(this.nowMs + delayMs, step, undo || this.undoing),
      emit: (action) => {
        this.spend('actions', weightOf(action), path);
        this.actions.push({ atMs: this.nowMs, event: index, action, ...(this.undoing && { undo: true }) });
      },
    });
    this.resolved[index] = context.resolved;
    this.events[index] = { atMs, type: event.type, description: event.type };
    put(atMs, () => (this.events[index].description = event.plan(context)), false);
  }

  /** The actions up to that time that have not been given yet. */
  due(untilMs: number): TimedAction[] {
    while (this.nextMs <= untilMs && this.nextMs < Infinity) {
      this.nowMs = this.nextMs;
      const step = this.steps.take();
      this.undoing = step.undo;
      step.run();
    }
    const { actions } = this;
    // In a lab that stays up, the limits hold for each call.
    [this.actions, this.spent.actions, this.spent.steps, this.state.layout.work] = [[], 0, 0, 0];
    return actions;
  }

  private spend(what: 'actions' | 'steps', amount: number, path: Path): void {
    if ((this.spent[what] += amount) <= LIMITS.actions) return;
    throw new LimitExceeded(
      path,
      `the events come to more than ${formatCount(LIMITS.actions)} actions, which is the limit. Ask for fewer.`,
    );
  }
}
