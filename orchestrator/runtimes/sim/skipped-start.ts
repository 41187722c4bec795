import type { LsaSet } from '../../../router-image/ospf/pool/lsa-set.js';
import type { Plan } from '../../model/plan.js';
import type { SkippedStart } from '../runtime.js';
import { LsaHandover } from './lsa-handover.js';
import type { SimNode } from './node.js';
import type { Clock } from './port.js';

/** Routers take turns, so that what they report of their new LSAs and routes does not pile up. */
const LSAS_HANDED_OVER_A_MS = 5000;

/** `"coldStart": "skip"`: no LSA is flooded until the network has first converged. */
export class SimSkippedStart implements SkippedStart {
  private readonly handover = new LsaHandover();
  /** By router, until it has had its turn. */
  private readonly waiting = new Map<SimNode, LsaSet[]>();
  busyUntilMs = 0;
  readonly inPhaseAtMs: number;

  constructor(
    { routers, links, monitors }: Plan,
    private readonly nodes: readonly SimNode[],
    private readonly clock: Clock,
  ) {
    this.inPhaseAtMs = routers
      .flatMap(({ config }) => config.interfaces)
      .reduce((longest, { settings }) => Math.max(longest, settings.helloIntervalMs), 0);
    // A monitor that is a router's neighbour learns of LSAs only by flooding.
    const ends = monitors.flatMap(({ link, listener }) =>
      listener.mode === 'partial' ? links[link].ends : [],
    );
    nodes.forEach((node, router) => {
      const floodsOn = ends.filter((end) => end.router === router).map((end) => end.interface);
      node.skipStart((start) => start.begin(floodsOn));
    });
  }

  handOver(): void {
    const { clock, waiting } = this;
    if (waiting.size > 0) return;
    let atMs = clock.nowMs;
    this.newSets().forEach((sets, router) => {
      if (sets.length === 0) return;
      const node = this.nodes[router];
      waiting.set(node, sets);
      clock.agenda.put({ slot: -1, fire: () => this.deliver(node) }, atMs);
      atMs += sets.reduce((sum, { lsas }) => sum + lsas.length, 0) / LSAS_HANDED_OVER_A_MS;
    });
    this.busyUntilMs = atMs;
  }

  end(): void {
    // A router's clock runs ahead through its last job, so it may have made an LSA that nobody has seen yet.
    for (const node of this.nodes) this.deliver(node);
    this.handOver();
    for (const node of this.nodes) this.deliver(node);
    for (const node of this.nodes) node.skipStart((start) => start.end());
  }

  private newSets(): LsaSet[][] {
    const outputs = this.nodes.map((node) => ({
      routerId: node.routerId,
      ...(node.skipStart((start) => ({
        lsas: start.ownLsas(),
        paths: start.floodingPaths(),
        recoveries: start.recoveries,
      })) ?? {
        lsas: [],
        paths: [],
      }),
    }));
    return this.handover.next(outputs);
  }

  private deliver(node: SimNode): void {
    const sets = this.waiting.get(node);
    this.waiting.delete(node);
    for (const set of sets ?? []) {
      // A set of LSAs, and routes in columns, must be the first of their observation.
      node.report();
      node.skipStart((start) => start.adopt(set));
    }
  }
}
