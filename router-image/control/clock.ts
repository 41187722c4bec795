/** As fine as `performance.now`, whose modules would add to the start of every router. */
const uptimeMs = (): number => process.uptime() * 1000;

/** The process may lose the processor between two readings, which can only make their difference smaller. */
const zeroMs = Math.max(
  ...Array.from({ length: 8 }, () => Number(process.hrtime.bigint()) / 1e6 - uptimeMs()),
);

/** The kernel's monotonic clock, which every process and container of one machine shares. */
export function machineMs(): number {
  return zeroMs + uptimeMs();
}
