import { performance } from 'node:perf_hooks';

/** The process may lose the processor between two readings, which can only make their difference smaller. */
const zeroMs = Math.max(
  ...Array.from({ length: 8 }, () => Number(process.hrtime.bigint()) / 1e6 - performance.now()),
);

/** The kernel's monotonic clock, which every process and container of one machine shares. */
export function machineMs(): number {
  return zeroMs + performance.now();
}
