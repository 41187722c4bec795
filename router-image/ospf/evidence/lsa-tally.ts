import { NETWORK_LSA } from '../wire/lsa.js';
import type { LsaCount, LsaGroup } from './evidence.js';

/** Router- and network-LSAs have places of their own, since a storm of externals would crowd them out. */
const GROUPS_KEPT = { topology: 24, others: 8 };

/** Counts LSAs by their type and advertising router. */
export class LsaTally {
  private total = 0;
  private readonly groups = new Map<number, LsaGroup>();
  private last: LsaGroup | undefined;

  add(type: number, advertisingRouter: number, count = 1): void {
    let group = this.last;
    if (group?.type !== type || group.advertisingRouter !== advertisingRouter) {
      const key = advertisingRouter * 256 + type;
      group = this.groups.get(key);
      if (!group) this.groups.set(key, (group = { type, advertisingRouter, count: 0 }));
      this.last = group;
    }
    group.count += count;
    this.total += count;
  }

  count(): LsaCount {
    const room = { ...GROUPS_KEPT };
    const groups = [...this.groups.values()]
      .sort((a, b) => b.count - a.count)
      .filter(({ type }) => room[type <= NETWORK_LSA ? 'topology' : 'others']-- > 0);
    return { lsas: this.total, groups };
  }
}
