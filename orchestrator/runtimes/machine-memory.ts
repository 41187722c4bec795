import { totalmem } from 'node:os';

/** The machine's memory, or the limit of this process's cgroup if that is less. */
export const machineBytes = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

export const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;
