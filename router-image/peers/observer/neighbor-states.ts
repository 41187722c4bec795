import type { NeighborState, RouterEvent } from '../../ospf/host.js';
import type { DaemonNews, NeighborNews } from '../daemon-log.js';
import type { RouterOutline } from '../shared-log.js';

type NeighborEvent = Extract<RouterEvent, { type: 'neighbor' }>;

interface Neighbor {
  iface: number;
  id: number;
  address?: number;
  state: NeighborState;
}

/** Turns what a daemon logs of its neighbours into the events that our own router would report. */
export class NeighborStates {
  private readonly neighbors = new Map<string, Neighbor>();
  /** By the daemon's name for a virtual link. */
  private readonly virtualLinks = new Map<string, number>();

  constructor(
    public outline: RouterOutline,
    private readonly report: (event: NeighborEvent) => void,
  ) {}

  note(atMs: number, news: Exclude<DaemonNews, { type: 'spf' }>): void {
    if (news.type === 'reset') {
      for (const neighbor of this.neighbors.values()) this.move(atMs, neighbor, 'Down', 'KillNbr');
      return this.virtualLinks.clear();
    }
    const iface = this.interfaceOf(news);
    if (iface < 0) return;
    const id = news.neighborId;
    const neighbor = this.neighbors.get(`${iface} ${id}`) ?? { iface, id, state: 'Down' };
    if (news.type === 'renamed') {
      const { state } = neighbor;
      this.move(atMs, neighbor, 'Down', 'NewRouterId');
      return this.move(atMs, { iface, id: news.newId, state: 'Down' }, state, 'NewRouterId');
    }
    neighbor.address = news.address;
    // RFC 2328 §10.5: on a shared network a neighbour is known by its address, and its ID may change unannounced.
    const type = this.outline.interfaces.at(iface)?.type ?? 'point-to-point';
    if (type !== 'point-to-point' && news.address !== undefined) {
      for (const other of this.neighbors.values())
        if (other !== neighbor && other.iface === iface && other.address === news.address)
          this.move(atMs, other, 'Down', 'NewRouterId');
    }
    this.move(atMs, neighbor, news.to, news.cause);
  }

  private move(atMs: number, neighbor: Neighbor, to: NeighborState, cause: string): void {
    const { iface, id, state: from } = neighbor;
    if (from === to) return;
    neighbor.state = to;
    if (to === 'Down') this.neighbors.delete(`${iface} ${id}`);
    else this.neighbors.set(`${iface} ${id}`, neighbor);
    this.report({ atMs, type: 'neighbor', interface: iface, neighborId: id, from, to, cause });
  }

  /** -1 for one that the scenario does not know. */
  private interfaceOf({
    interfaceName,
    neighborId,
  }: Pick<NeighborNews, 'interfaceName' | 'neighborId'>): number {
    const { interfaces, virtualLinks } = this.outline;
    const known =
      this.virtualLinks.get(interfaceName) ?? interfaces.findIndex(({ name }) => name === interfaceName);
    if (known >= 0) return known;
    const toPeer = virtualLinks.flatMap(({ peerId }, index) =>
      peerId === neighborId ? interfaces.length + index : [],
    );
    const taken = [...this.virtualLinks.values()];
    const iface = toPeer.find((each) => !taken.includes(each)) ?? toPeer.at(0) ?? -1;
    if (iface >= 0) this.virtualLinks.set(interfaceName, iface);
    return iface;
  }
}
