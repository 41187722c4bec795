import { LSA_CHANGES } from '../../../router-image/ospf/host.js';
import type { RouterEvent } from '../../../router-image/ospf/host.js';
import type { LsaKey } from '../../../router-image/ospf/wire/packet.js';
import { LSA_ROW } from '../../../router-image/telemetry/observation.js';
import type { TraceRow } from '../../model/detail.js';
import { toSeconds } from '../../model/result.js';
import type { GroundTruth } from '../ground-truth.js';

const INSTANCES_KEPT = 64;

type Copy = Extract<RouterEvent, { type: 'lsa-copy' }>;

interface Step extends Pick<Copy, 'atMs' | 'sequence' | 'flushed'> {
  router: number;
  action: TraceRow['action'];
  copy?: Copy;
}

/** Follows one LSA through the network. */
export class LsaTrace {
  private steps: Step[] = [];
  /** Each instance's origination, and how many links each router's copy had crossed. */
  private readonly instances = new Map<string, { atMs: number; hops: Map<number, number> }>();

  constructor(
    private readonly truth: GroundTruth,
    private readonly key: LsaKey,
  ) {}

  /** One row of `Observation.lsas`. */
  lsa(router: number, cells: ArrayLike<number>, row: number): void {
    const { type, id, advertisingRouter } = this.key;
    if (cells[row + LSA_ROW.id] !== id || cells[row + LSA_ROW.type] !== type) return;
    if (cells[row + LSA_ROW.advertisingRouter] !== advertisingRouter) return;
    const action = LSA_CHANGES[cells[row + LSA_ROW.change]];
    // Our own router tells of each copy, and where it came from.
    if (action === 'installed' && !this.truth.isPeer(router)) return;
    const [atMs, sequence] = [cells[row + LSA_ROW.atMs], cells[row + LSA_ROW.sequence]];
    this.steps.push({ atMs, router, action, sequence, flushed: cells[row + LSA_ROW.flushed] === 1 });
  }

  copy(router: number, copy: Copy): void {
    const { atMs, sequence, flushed, outcome } = copy;
    this.steps.push({ atMs, router, action: outcome, sequence, flushed, copy });
  }

  /** What has happened since the last call, and since time zero, in order of time. */
  take(zeroMs: number): TraceRow[] {
    const steps = this.steps.sort((a, b) => a.atMs - b.atMs);
    this.steps = [];
    return steps.map((step) => this.rowOf(step, zeroMs)).filter(({ seconds }) => seconds >= 0);
  }

  private rowOf({ atMs, router, action, sequence, flushed, copy }: Step, zeroMs: number): TraceRow {
    const { truth, instances } = this;
    const key = `${sequence} ${flushed}`;
    const isOwn = action === 'originated' || action === 'refreshed';
    if (isOwn) {
      instances.delete(key);
      instances.set(key, { atMs, hops: new Map([[router, 0]]) });
      if (instances.size > INSTANCES_KEPT) instances.delete([...instances.keys()][0]);
    }
    const instance = instances.get(key);
    const from = copy && truth.routersById.get(copy.neighborId);
    const before = from === undefined ? undefined : instance?.hops.get(from);
    if (before !== undefined && action === 'installed') instance?.hops.set(router, before + 1);
    const link = copy && truth.linksOf[router].at(copy.interface);
    return {
      seconds: toSeconds(atMs - zeroMs),
      router: truth.nameOf(router),
      action,
      sequence: `0x${(sequence >>> 0).toString(16).padStart(8, '0')}`,
      flushed,
      from: from === undefined ? null : truth.nameOf(from),
      link: link === undefined ? null : truth.plan.links[link].name,
      waitedSeconds: copy ? toSeconds(atMs - copy.arrivedMs) : null,
      delaySeconds: instance ? toSeconds(atMs - instance.atMs) : null,
      hops: isOwn ? 0 : before === undefined ? null : before + 1,
    };
  }
}
