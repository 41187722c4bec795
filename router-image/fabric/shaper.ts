import type { NetworkNamespace } from '../linux/namespace.js';
import { listQdiscs } from '../linux/qdiscs.js';
import { runBatch } from './batch.js';
import type { End } from './layout.js';
import { shapingLines } from './tc-lines.js';
import type { Installed } from './tc-lines.js';

interface Shaped {
  installed: Installed;
  /** Netem's count, and its token bucket's, when they were last read. */
  drops: number;
  bucketDrops: number;
}

/** Asks the kernel, which loads the module if it has one. */
export async function hasNetem(): Promise<boolean> {
  return runBatch('tc', ['qdisc add dev lo root netem', 'qdisc del dev lo root']).then(
    () => true,
    () => false,
  );
}

/** Impairs one router's interfaces in the kernel, and accounts for what their queues drop. */
export class Shaper {
  queueDrops = 0;
  /** By netem where the scenario asks for no loss, which means that its queue overflowed. */
  hiddenDrops = 0;
  private readonly shaped = new Map<number, Shaped>();

  constructor(private readonly namespace: NetworkNamespace) {}

  /** Brings the kernel into line with each end's `shaping`. */
  async shape(ends: End[]): Promise<void> {
    this.count();
    const batch = ends.flatMap((end) => {
      const state = this.shaped.get(end.device) ?? { installed: null, drops: 0, bucketDrops: 0 };
      const { lines, installed } = shapingLines(end, state.installed);
      if (installed) this.shaped.set(end.device, { ...state, installed });
      else this.shaped.delete(end.device);
      return lines;
    });
    await runBatch('tc', batch, this.namespace);
    this.count(false);
  }

  /** While a change is under way, netem's drops may be those that were asked for before it. */
  count(settled = true): void {
    if (this.shaped.size === 0) return;
    const qdiscs = this.namespace.within(listQdiscs);
    for (const [device, state] of this.shaped) {
      if (state.installed?.kind !== 'netem') continue;
      const dropsOf = (kind: string): number =>
        qdiscs.find((qdisc) => qdisc.device === device && qdisc.kind === kind)?.drops ?? 0;
      const [drops, bucketDrops] = [dropsOf('netem'), dropsOf('tbf')];
      const queued = Math.max(bucketDrops - state.bucketDrops, 0);
      const { loss, blocked } = state.installed.shaping;
      this.queueDrops += queued;
      if (settled && loss === 0 && !blocked) this.hiddenDrops += Math.max(drops - state.drops - queued, 0);
      Object.assign(state, { drops, bucketDrops });
    }
  }
}
