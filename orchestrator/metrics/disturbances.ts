import { isDeepStrictEqual } from 'node:util';
import type { Action } from '../scenario/plan.js';
import { findMismatch, interfaceAt, talkingEnds, termsOf } from './expected/wiring.js';
import type { Truth } from './truth.js';

/** When the scenario last gave each link end a reason to lose its adjacencies. */
export class Disturbances {
  /** By router and interface. Infinity while the reason lasts. */
  private readonly untilMs: number[][];
  private latestMs = -Infinity;

  constructor(private readonly truth: Truth) {
    this.untilMs = truth.linksOf.map((links) => links.map(() => -Infinity));
  }

  /** Call it before the action is applied, and `settle` after. Gives the links that it touches. */
  note(atMs: number, action: Action): readonly number[] {
    if ('link' in action) return [action.link];
    const { router } = action;
    const { config } = this.truth.network.routers[router];
    const command = action.type === 'command' ? action.command : null;
    const resets = (index: number): boolean =>
      command?.type === 'reconfigure'
        ? command.config.routerId !== config.routerId ||
          command.config.interfaces[index].type !== config.interfaces[index].type ||
          !isDeepStrictEqual(termsOf(command.config, index), termsOf(config, index))
        : ['stop', 'start', 'lose-database'].includes(command?.type ?? action.type);
    const links = this.truth.linksOf[router];
    const reset = [...links.keys()].filter(resets);
    for (const index of reset) this.untilMs[router][index] = Math.max(this.untilMs[router][index], atMs);
    if (reset.length > 0) this.latestMs = atMs;
    return reset.length > 0 ? links : [];
  }

  settle(atMs: number, link: number): void {
    const { network } = this.truth;
    const state = network.links[link];
    const working = findMismatch(network, state) ? [] : talkingEnds(network, state);
    for (const end of state.ends) {
      const ends = this.untilMs[end.router];
      const broken = !working.includes(end);
      if (broken === (ends[end.interface] === Infinity)) continue;
      ends[end.interface] = broken ? Infinity : atMs;
      this.latestMs = atMs;
    }
  }

  /** Whether the loss of an adjacency that was Full since `sinceMs` is the scenario's doing. */
  explains(atMs: number, link: number | null, routers: readonly number[], sinceMs: number): boolean {
    const { network } = this.truth;
    if (link === null) {
      // A virtual link hangs on its whole transit area, where the news must first be noticed and then spread.
      const { deadIntervalMs } = network.routers[routers[0]].config.settings;
      return atMs <= this.latestMs + 3 * deadIntervalMs;
    }
    return network.links[link].ends.some((end) => {
      const { deadIntervalMs, helloIntervalMs } = interfaceAt(network, end).settings;
      const untilMs = this.untilMs[end.router][end.interface];
      return (
        routers.includes(end.router) &&
        sinceMs <= untilMs &&
        atMs <= untilMs + deadIntervalMs + helloIntervalMs
      );
    });
  }
}
