import type { RouterCommand } from '../../router-image/ospf/commands.js';
import type { RouterConfig } from '../../router-image/ospf/config.js';
import type { Selection } from '../format/selection.js';
import type { LaidEnd, LaidLink, LaidRouter } from '../layout/layout.js';
import { selectEnds, selectRouters, type Choosing } from '../layout/select.js';
import { checkPeerCommand } from '../layout/peers/check.js';
import type { Action } from '../model/plan.js';
import { Problem, type Problems } from '../schema/problems.js';
import { Random } from '../model/random.js';
import type { Path, Written } from '../schema/written.js';
import type { Undo, World } from './world.js';

/** The timeline, as one event sees it. */
export interface Clockwork {
  after(delayMs: number, step: () => void, undo: boolean): void;
  emit(action: Action): void;
}

/** What one event is planned with. Each step runs at its own time, and sees the network as it is then. */
export class Stage {
  constructor(
    readonly world: World,
    readonly problems: Problems,
    readonly path: Path,
    /** The event for the resolved scenario. Choices are written into it as they are made. */
    readonly spelt: Written,
    private readonly index: number,
    private readonly clockwork: Clockwork,
  ) {}

  random(purpose: string): Random {
    return new Random(this.world.seed, `event ${this.index} ${purpose}`);
  }

  /** To be thrown. */
  problem(key: string | null, message: string): Problem {
    return new Problem(key === null ? this.path : [...this.path, key], message);
  }

  spend(work: number): void {
    this.world.layout.spend(work, this.path);
  }

  warn(key: string, message: string): void {
    this.problems.warn([...this.path, key], message);
  }

  isUp(router: LaidRouter): boolean {
    return this.world.network.routers[router.index].up;
  }

  configOf(router: LaidRouter): RouterConfig {
    return this.world.network.routers[router.index].config;
  }

  /** A rule such as "random" draws from the running routers, unless `among` says otherwise. */
  routers(selection: Selection, among?: Choosing<LaidRouter>['among']): LaidRouter[] {
    const routers = selectRouters(this.world.layout, selection, {
      path: [...this.path, 'routers'],
      random: this.random('routers'),
      among: among ?? { adjective: 'running', test: (router) => this.isUp(router) },
    });
    this.spelt.routers = selection === 'all' ? 'all' : routers.map(({ name }) => name);
    return routers;
  }

  links(
    selection: Selection,
    from?: string,
    among?: Choosing<LaidLink>['among'],
  ): { links: LaidLink[]; ends: LaidEnd[] } {
    const choosing = { path: [...this.path, 'links'], random: this.random('links'), among };
    const chosen = selectEnds(this.world.layout, selection, from, choosing);
    this.spelt.links = selection === 'all' ? 'all' : chosen.links.map(({ name }) => name);
    return chosen;
  }

  act(action: Action): void {
    this.clockwork.emit(action);
    this.world.network.apply(action);
  }

  /** A router that is down is told nothing, but starts again with what the command has changed. */
  command(router: LaidRouter, command: RouterCommand): void {
    checkPeerCommand(this.world.layout, this.world.network, router, command, this.path, this.problems);
    const action: Action = { type: 'command', router: router.index, command };
    if (this.isUp(router)) this.act(action);
    else this.world.network.apply(action);
  }

  after(delayMs: number, step: () => void): void {
    this.clockwork.after(delayMs, step, false);
  }

  /** For an event's `for`, which may be absent. */
  undoAfter(forMs: number | undefined, undo: Undo): void {
    if (forMs !== undefined) this.clockwork.after(forMs, undo, true);
  }
}
