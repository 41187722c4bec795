import type { NetworkNamespace } from '../linux/namespace.js';
import { setNetem } from '../linux/netem.js';
import type { Netlink } from '../linux/netlink.js';
import { listQdiscs } from '../linux/qdiscs.js';
import { inside } from './addressing.js';
import { impairs } from './api.js';
import { runBatch } from './batch.js';
import type { End } from './layout.js';
import { blockLine, bucketLines, bucketOf } from './tc-lines.js';
import type { Bucket } from './tc-lines.js';

const NO_DELAY = { delayMs: 0, jitterMs: 0, reorder: 0 };
const NO_DAMAGE = { loss: 0, duplicate: 0, corrupt: 0 };

interface Shaped {
  /** Netem is asked to drop packets, which it counts with those that it has no room for. */
  lossy: boolean;
  bucket: Bucket | null;
  /** Netem's count, and its token bucket's, when they were last read. */
  drops: number;
  bucketDrops: number;
}

/** Asks the kernel for netem and all that goes with it. It loads the modules that it has. */
export async function hasNetem(): Promise<boolean> {
  const bucket = bucketLines('lo', { bitsPerSecond: 1e6, mtu: 1500, firstTos: 0 }, null);
  return runBatch('tc', ['qdisc add dev lo root handle 1: netem', ...bucket, 'qdisc del dev lo root']).then(
    () => true,
    () => false,
  );
}

/** The netems of the fabric's own namespace only delay, so they drop only what they have no room for. */
export function delayHopDrops(): number {
  return listQdiscs().reduce((sum, { kind, drops }) => (kind === 'netem' ? sum + drops : sum), 0);
}

/** Impairs one router's interfaces in the kernel, and accounts for what their queues drop. */
export class Shaper {
  queueDrops = 0;
  /** Packets dropped by netem where the scenario asks for no loss, which means that its queue overflowed. */
  hiddenDrops = 0;
  /** The devices that have netem. It stays once it is there, so that packets on their way are not lost. */
  private readonly shaped = new Map<number, Shaped>();
  /** The devices that are blocked and have no netem. */
  private readonly blocked = new Set<number>();

  constructor(
    private readonly namespace: NetworkNamespace,
    private readonly fabricSocket: Netlink,
  ) {}

  /** Brings the kernel into line with each end's `shaping`. */
  async shape(ends: End[]): Promise<void> {
    this.count();
    const lines = ends.flatMap((end) =>
      this.shaped.has(end.device) || impairs(end.shaping) ? this.impair(end) : this.block(end),
    );
    this.count(false);
    await runBatch('tc', lines, this.namespace);
  }

  /** While a change is under way, netem's drops may be those that were asked for before it. */
  count(settled = true): void {
    if (this.shaped.size === 0) return;
    const qdiscs = this.namespace.within(listQdiscs);
    for (const [device, state] of this.shaped) {
      const dropsOf = (kind: string): number =>
        qdiscs.find((qdisc) => qdisc.device === device && qdisc.kind === kind)?.drops ?? 0;
      const [drops, bucketDrops] = [dropsOf('netem'), dropsOf('tbf')];
      const queued = Math.max(bucketDrops - state.bucketDrops, 0);
      this.queueDrops += queued;
      if (settled && !state.lossy) this.hiddenDrops += Math.max(drops - state.drops - queued, 0);
      Object.assign(state, { drops, bucketDrops });
    }
  }

  /** Sets netem, and gives the lines for its token bucket. */
  private impair(end: End): string[] {
    const { name, device, delayHop, shaping } = end;
    const settings = shaping.blocked ? { ...shaping, loss: 1, duplicate: 0 } : shaping;
    if (delayHop) setNetem(this.fabricSocket, delayHop.exit.index, { ...settings, ...NO_DAMAGE });
    inside(this.namespace, (socket) =>
      setNetem(socket, device, delayHop ? { ...settings, ...NO_DELAY } : settings),
    );
    const before = this.shaped.get(device) ?? { bucket: null, drops: 0, bucketDrops: 0 };
    const bucket = bucketOf(end, before.bucket);
    this.shaped.set(device, { ...before, bucket, lossy: settings.loss > 0 });
    return bucket ? bucketLines(name, bucket, before.bucket) : [];
  }

  private block({ name, device, shaping: { blocked } }: End): string[] {
    if (blocked === this.blocked.has(device)) return [];
    if (blocked) this.blocked.add(device);
    else this.blocked.delete(device);
    return [blockLine(name, blocked)];
  }
}
