import { getHeapStatistics } from 'node:v8';
import { countPrefixes } from '../../../router-image/prefix-ranges.js';
import { MachineError } from '../../errors.js';
import type { Plan } from '../../model/plan.js';
import { peakExternals } from '../../model/size.js';
import { gigabytes, machineBytes } from '../machine-memory.js';
import { oldSpaceBytes } from './heap.js';

/** What a router and the observer keep of another router in its area, with and without an entry for its LSA. */
const BYTES_PER_ROUTER_PAIR = { flooded: 150, shared: 22 };
/** The same for a prefix in its area, and for a route from elsewhere. */
const BYTES_PER_STUB = 8;
const BYTES_PER_LSA = 250;
/** One that a skipped start gives a single area: the observer's cells for the LSA and the route. */
const BYTES_PER_SHARED_EXTERNAL = 16;
const BYTES_PER_ROUTER = 40_000;
/** V8 gives up a little before the old generation is quite full. */
const HEAP_RESERVE_SHARE = 0.1;

/** On the low side: it leaves out packets in flight and what a collapse piles up. */
export function estimateBytes({ routers, actions, coldStart }: Plan): number {
  const areas = new Map<number, { routers: number; stubs: number; condensed: boolean }>();
  let takers = 0;
  for (const { config } of routers) {
    for (const { id, ranges } of config.areas) {
      const area = areas.get(id) ?? { routers: 0, stubs: 0, condensed: ranges.length > 0 };
      area.routers++;
      area.stubs += countPrefixes(config.stubs.filter((stub) => stub.area === id));
      area.stubs += config.interfaces.filter((each) => each.area === id).length / 2;
      areas.set(id, area);
    }
    if (config.areas.some(({ type }) => type === 'normal')) takers++;
  }
  const pairBytes = BYTES_PER_ROUTER_PAIR[coldStart === 'skip' ? 'shared' : 'flooded'];
  const shared = coldStart === 'skip' && areas.size === 1 ? peakExternals({ routers, actions: [] }) : 0;
  const externalBytes =
    (peakExternals({ routers, actions }) - shared) * BYTES_PER_LSA + shared * BYTES_PER_SHARED_EXTERNAL;
  let bytes = routers.length * BYTES_PER_ROUTER + takers * externalBytes;
  for (const area of areas.values()) {
    bytes += area.routers * (area.routers * pairBytes + area.stubs * BYTES_PER_STUB);
    if (!area.condensed) bytes += Math.max(takers - area.routers, 0) * area.stubs * BYTES_PER_LSA;
  }
  return bytes;
}

export function refuseUnlessItFits(plan: Plan): void {
  const bytes = estimateBytes(plan);
  if (bytes <= machineBytes()) return;
  throw new MachineError(
    `This simulation needs at least ${gigabytes(bytes)} of memory, and the machine has ${gigabytes(machineBytes())}. ` +
      `Use ${plan.coldStart === 'skip' ? '' : '"coldStart": "skip", '}fewer routers or routes, more areas with ranges, or a larger machine.`,
  );
}

/** Ends the run while there is still room to write its results. V8 would end the process. */
export function checkHeap(): void {
  const limit = oldSpaceBytes();
  if (getHeapStatistics().used_heap_size < limit * (1 - HEAP_RESERVE_SHARE)) return;
  throw new MachineError(
    `The simulation has filled Node's heap of ${gigabytes(limit)}. Give it more, as with ` +
      `NODE_OPTIONS=--max-old-space-size=${2 * Math.round(limit / 2 ** 20)}, or use fewer routers or routes.`,
  );
}
