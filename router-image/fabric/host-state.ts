/** What the kernel says of the whole host, which a container sees as well. */

import { existsSync, readFileSync } from 'node:fs';
import { PROC } from '../linux/namespace.js';

const TICKS_PER_SECOND = 100;

const read = (file: string): string => readFileSync(file, 'utf8');
const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);

/** Time stolen by a hypervisor counts as busy: the routers could not have it. */
export function hostCpuSeconds(): { busy: number; total: number } {
  const ticks = read('/proc/stat').split('\n', 1)[0].split(/ +/).slice(1, 9).map(Number);
  const total = sum(ticks) / TICKS_PER_SECOND;
  return { busy: total - (ticks[3] + ticks[4]) / TICKS_PER_SECOND, total };
}

/** Packets that found a core's input queue full (net.core.netdev_max_backlog). */
export function backlogDrops(): number {
  // Only the host's own namespace has this file on some kernels.
  const file = ['/proc/net/softnet_stat', `${PROC}/1/net/softnet_stat`].find(existsSync);
  const cores = file ? read(file).trim().split('\n') : [];
  return sum(cores.map((line) => parseInt(line.split(' ')[1], 16)));
}
