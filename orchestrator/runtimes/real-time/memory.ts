import { countPrefixes } from '../../../router-image/prefix-ranges.js';
import { MachineError } from '../../errors.js';
import type { Plan } from '../../model/plan.js';
import { peakExternals } from '../../model/size.js';
import { gigabytes } from '../machine-memory.js';
import { routerProgram } from './router-kinds.js';

/** The kernel's entry, and the orchestrator's record of the route and its LSA. */
const BYTES_PER_ROUTE_OUTSIDE = 250;
const BYTES_PER_END = 60_000;
const BYTES_PER_NEIGHBOR = 600;

/** The most routes that a table can come to hold. */
function peakRoutes(plan: Plan): number {
  const stubs = plan.routers.reduce((sum, { config }) => sum + countPrefixes(config.stubs), 0);
  return plan.links.length + stubs + peakExternals(plan);
}

/** What each router's process will need at its fullest. */
export function routerMemory(plan: Plan): number[] {
  const routes = peakRoutes(plan);
  return plan.routers.map(({ kind, memoryBytes }) => {
    const { idleBytes, bytesPerRoute } = routerProgram(kind);
    return Math.min(idleBytes + routes * bytesPerRoute, memoryBytes ?? Infinity);
  });
}

/** `overheadBytes` is what the backend itself needs for each router. */
export function labBytes(plan: Plan, overheadBytes: number): number {
  const routes = peakRoutes(plan);
  let bytes = 0;
  for (const own of routerMemory(plan)) bytes += own + overheadBytes + routes * BYTES_PER_ROUTE_OUTSIDE;
  for (const { ends } of plan.links)
    bytes += ends.length * (BYTES_PER_END + ends.length * BYTES_PER_NEIGHBOR);
  return bytes;
}

export function refuseUnlessItFits(plan: Plan, availableBytes: number, overheadBytes: number): void {
  const [routes, bytes] = [peakRoutes(plan), labBytes(plan, overheadBytes)];
  if (bytes <= availableBytes) return;
  throw new MachineError(
    `${plan.routers.length} routers with up to ${routes.toLocaleString('en')} routes each need about ` +
      `${gigabytes(bytes)} of memory, and ${gigabytes(availableBytes)} is available. ` +
      'Use fewer routers or routes, or a larger machine.',
  );
}
