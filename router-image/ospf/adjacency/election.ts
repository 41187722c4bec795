import type { InterfaceData } from './structures.js';

interface Roles {
  designated: number;
  backup: number;
}

interface Candidate extends Roles {
  id: number;
  address: number;
  priority: number;
}

function best(candidates: Candidate[]): number {
  return candidates.toSorted((a, b) => b.priority - a.priority || b.id - a.id).at(0)?.address ?? 0;
}

/** Steps 2 and 3. */
function round(all: Candidate[]): Roles {
  const eligible = all.filter(({ priority }) => priority > 0);
  const others = eligible.filter(({ address, designated }) => designated !== address);
  const backup = best(others.filter((each) => each.backup === each.address)) || best(others);
  return { designated: best(eligible.filter((each) => each.designated === each.address)) || backup, backup };
}

/** RFC 2328 §9.4. */
export function elect(routerId: number, iface: InterfaceData): Roles {
  const { address, designated, backup } = iface;
  const neighbors = iface.neighbors.filter((each) => each.atLeast('2-Way'));
  const self = { id: routerId, address, priority: iface.config.priority, designated, backup };
  const first = round([self, ...neighbors]);
  const sameRole =
    (first.designated === address) === (designated === address) &&
    (first.backup === address) === (backup === address);
  return sameRole ? first : round([{ ...self, ...first }, ...neighbors]);
}
