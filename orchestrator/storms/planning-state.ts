import type { Configurator } from '../layout/configure.js';
import type { LayoutEnd, LayoutRouter, Layout } from '../layout/layout.js';
import { Network } from '../model/network.js';
import type { Plan } from '../model/plan.js';

export type Undo = () => void;

/** The outages of routers or link ends. Where outages overlap, an item comes back when the last of them ends. */
export class Outages<Item> {
  private readonly byItem = new Map<Item, { active: boolean }[]>();

  has(item: Item): boolean {
    return this.activeOn(item).length > 0;
  }

  add(items: readonly Item[]): Undo {
    const outage = { active: true };
    for (const item of items) this.byItem.set(item, [...this.activeOn(item), outage]);
    return () => (outage.active = false);
  }

  /** Ends all outages of the items. Undoing this puts back those that have not run out meanwhile. */
  lift(items: readonly Item[]): Undo {
    const lifted = items.map((item) => this.activeOn(item));
    for (const item of items) this.byItem.delete(item);
    return () =>
      items.forEach((item, index) => this.byItem.set(item, [...this.activeOn(item), ...lifted[index]]));
  }

  private activeOn(item: Item): { active: boolean }[] {
    return (this.byItem.get(item) ?? []).filter(({ active }) => active);
  }
}

/** All that events share: the network as the actions so far have left it, and the settings behind it. */
export class PlanningState {
  readonly network: Network;
  readonly crashed = new Outages<LayoutRouter>();
  readonly unplugged = new Outages<LayoutEnd>();
  readonly silenced = new Outages<LayoutEnd>();

  constructor(
    readonly layout: Layout,
    readonly configurator: Configurator,
    plan: Pick<Plan, 'routers' | 'links'>,
    readonly seed: number,
  ) {
    this.network = new Network(plan);
  }
}
