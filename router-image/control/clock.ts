const zeroMs = Number(process.hrtime.bigint()) / 1e6 - performance.now();

/** The kernel's monotonic clock, which every process and container of one machine shares. */
export function machineMs(): number {
  return zeroMs + performance.now();
}
