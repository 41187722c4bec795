/** Finds the scenario's last event that did a certain kind of thing to a router or a link. */

import { AREA_OPAQUE_LSA, EXTERNAL_LSA, NSSA_LSA } from '../../../router-image/ospf/wire/lsa.js';
import type { Action, Plan, TimedAction } from '../../model/plan.js';

/** `topology` stands for router- and network-LSAs and summaries, and `load` for whatever gives a router work. */
export type Effect = 'topology' | 'externals' | 'te' | 'load';

const EVERY_EFFECT: Effect[] = ['topology', 'externals', 'te', 'load'];

export function effectBehind(lsaType: number): Effect {
  if (lsaType === EXTERNAL_LSA || lsaType === NSSA_LSA) return 'externals';
  return lsaType === AREA_OPAQUE_LSA ? 'te' : 'topology';
}

function effectsOnItsRouter(action: Extract<Action, { router: number }>): Effect[] {
  if (action.type === 'limit') return ['load'];
  if (action.type !== 'command') return EVERY_EFFECT;
  const { command } = action;
  if (command.type === 'add-externals' || command.type === 'withdraw-externals') return ['externals', 'load'];
  if (command.type !== 'renew') return EVERY_EFFECT;
  return [({ router: 'topology', te: 'te', external: 'externals' } as const)[command.lsa], 'load'];
}

const resetsNeighbors = (action: Action): boolean =>
  action.type === 'command'
    ? ['lose-database', 'reconfigure'].includes(action.command.type)
    : action.type !== 'limit';

export class EventIndex {
  /** Each list is in order of time. */
  private readonly actions = new Map<string, TimedAction[]>();

  constructor(
    private readonly plan: Plan,
    linksOf: readonly (readonly number[])[],
  ) {
    for (const timed of plan.actions) {
      const { action } = timed;
      if (action.type === 'impair') this.add(`impair ${action.link}`, timed);
      if ('router' in action)
        for (const effect of effectsOnItsRouter(action)) this.add(`${effect} ${action.router}`, timed);
      if (!resetsNeighbors(action)) continue;
      for (const link of 'link' in action ? [action.link] : linksOf[action.router]) {
        this.add(`reset ${link}`, timed);
        for (const { router } of plan.links[link].ends)
          for (const effect of ['topology', 'te']) this.add(`${effect} ${router}`, timed);
      }
    }
  }

  /** Times are since time zero. */
  onRouter(router: number, effect: Effect, untilMs: number): TimedAction | undefined {
    return this.last(`${effect} ${router}`, untilMs);
  }

  /** `reset` is whatever can make the link's adjacencies start over. */
  onLink(link: number, what: 'impair' | 'reset', untilMs: number): TimedAction | undefined {
    return this.last(`${what} ${link}`, untilMs);
  }

  /** The event that had begun by then, if there was just one. */
  only(untilMs: number): number | null {
    const begun = this.plan.events.flatMap(({ atMs }, event) => (atMs <= untilMs ? event : []));
    return begun.length === 1 ? begun[0] : null;
  }

  private add(key: string, timed: TimedAction): void {
    if (!this.actions.get(key)?.push(timed)) this.actions.set(key, [timed]);
  }

  private last(key: string, untilMs: number): TimedAction | undefined {
    const list = this.actions.get(key) ?? [];
    let [low, high] = [0, list.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (list[middle].atMs <= untilMs) low = middle + 1;
      else high = middle;
    }
    return low > 0 ? list[low - 1] : undefined;
  }
}
