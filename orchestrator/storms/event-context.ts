import type { RouterCommand } from '../../router-image/ospf/commands.js';
import type { RouterConfig } from '../../router-image/ospf/config.js';
import type { Selection } from '../format/selection.js';
import type { LayoutEnd, LayoutLink, LayoutRouter } from '../layout/layout.js';
import { selectEnds, selectRouters, type SelectOptions } from '../layout/select.js';
import { checkPeerCommand } from '../layout/peers/check.js';
import type { Action } from '../model/plan.js';
import { Problem, type Problems } from '../schema/problems.js';
import { Random } from '../model/random.js';
import type { Path, RawObject } from '../schema/raw.js';
import type { Undo, PlanningState } from './planning-state.js';

/** The timeline, as one event sees it. */
export interface EventScheduler {
  after(delayMs: number, step: () => void, undo: boolean): void;
  emit(action: Action): void;
}

/** What one event is planned with. Each step runs at its own time, and sees the network as it is then. */
export class EventContext {
  constructor(
    readonly state: PlanningState,
    readonly problems: Problems,
    readonly path: Path,
    /** The event for the resolved scenario. Choices are written into it as they are made. */
    readonly resolved: RawObject,
    private readonly index: number,
    private readonly scheduler: EventScheduler,
  ) {}

  random(purpose: string): Random {
    return new Random(this.state.seed, `event ${this.index} ${purpose}`);
  }

  /** An error at one of the event's keys, or with null at the event, for the caller to throw. */
  problem(key: string | null, message: string): Problem {
    return new Problem(key === null ? this.path : [...this.path, key], message);
  }

  /** Counts steps against the limit on planning. */
  spend(work: number): void {
    this.state.layout.spend(work, this.path);
  }

  warn(key: string, message: string): void {
    this.problems.warn([...this.path, key], message);
  }

  isUp(router: LayoutRouter): boolean {
    return this.state.network.routers[router.index].up;
  }

  configOf(router: LayoutRouter): RouterConfig {
    return this.state.network.routers[router.index].config;
  }

  /** A rule such as "random" draws from the running routers, unless `among` says otherwise. */
  routers(selection: Selection, among?: SelectOptions<LayoutRouter>['among']): LayoutRouter[] {
    const routers = selectRouters(this.state.layout, selection, {
      path: [...this.path, 'routers'],
      random: this.random('routers'),
      among: among ?? { adjective: 'running', test: (router) => this.isUp(router) },
    });
    this.resolved.routers = selection === 'all' ? 'all' : routers.map(({ name }) => name);
    return routers;
  }

  links(
    selection: Selection,
    from?: string,
    among?: SelectOptions<LayoutLink>['among'],
  ): { links: LayoutLink[]; ends: LayoutEnd[] } {
    const options = { path: [...this.path, 'links'], random: this.random('links'), among };
    const chosen = selectEnds(this.state.layout, selection, from, options);
    this.resolved.links = selection === 'all' ? 'all' : chosen.links.map(({ name }) => name);
    return chosen;
  }

  /** Adds an action to the plan at the current time. */
  act(action: Action): void {
    this.scheduler.emit(action);
    this.state.network.apply(action);
  }

  /** A router that is down is told nothing, but starts again with what the command has changed. */
  command(router: LayoutRouter, command: RouterCommand): void {
    checkPeerCommand(this.state.layout, this.state.network, router, command, this.path, this.problems);
    const action: Action = { type: 'command', router: router.index, command };
    if (this.isUp(router)) this.act(action);
    else this.state.network.apply(action);
  }

  after(delayMs: number, step: () => void): void {
    this.scheduler.after(delayMs, step, false);
  }

  /** For an event's `for`, which may be absent. */
  undoAfter(forMs: number | undefined, undo: Undo): void {
    if (forMs !== undefined) this.scheduler.after(forMs, undo, true);
  }
}
