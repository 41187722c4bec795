import type { Observation } from '../../router-image/telemetry/observation.js';
import type { Action, Plan } from '../model/plan.js';
import { Inbox } from './inbox.js';
import { Observer } from './observer.js';
import type { NotConverged } from '../model/result.js';
import { throwIfFailed } from './plugin-failure.js';

/** Keeps an `Observer` up to date with a lab outside a run, and says on request whether that has converged. */
export class LiveObserver {
  readonly observer: Observer;
  private readonly inbox: Inbox;
  private reachedMs = 0;
  private actedMs = 0;

  constructor(private readonly plan: Plan) {
    this.observer = new Observer(plan, undefined);
    this.inbox = new Inbox(plan.routers.length, this.observer);
  }

  /** For `LabOptions.observe`. Call `catchUp` now and then, or what comes in piles up. */
  readonly observe = (router: number, observation: Observation): void => {
    throwIfFailed(observation, this.plan.routers[router].name, 0);
    this.inbox.add(router, observation);
  };

  /** `atMs` is the earliest of the times that `Lab.apply` gave. */
  act(atMs: number, actions: readonly Action[]): void {
    this.actedMs = atMs;
    this.inbox.at(atMs, () => this.observer.act(atMs, actions));
  }

  /** Takes in all that every router has reported. Says whether that reaches past the last action. */
  catchUp(): boolean {
    const untilMs = this.inbox.completeUntilMs;
    if (untilMs >= this.actedMs) this.inbox.at(untilMs, () => (this.reachedMs = untilMs));
    this.inbox.catchUp();
    return this.reachedMs > this.actedMs;
  }

  get converged(): boolean {
    return this.catchUp() && this.observer.converged;
  }

  notConverged(): NotConverged[] {
    this.catchUp();
    return this.observer.notConverged();
  }
}
