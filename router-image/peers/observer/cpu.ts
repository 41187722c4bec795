import { readFileSync } from 'node:fs';
import { PROC } from '../../linux/namespace.js';

const TICKS_PER_SECOND = 100;
/** In /proc/PID/stat, counted from the field after the name. A system time follows each user time. */
const OWN_TIME = 11;
const DEAD_CHILDREN_TIME = 13;

function seconds(pid: number | string, field: number): number {
  const fields = readFileSync(`${PROC}/${pid}/stat`, 'latin1').split(') ')[1].split(' ');
  return (Number(fields[field]) + Number(fields[field + 1])) / TICKS_PER_SECOND;
}

/** The CPU time of a process's children, living and dead, without its own. Null if it cannot be told now. */
export function childrenCpuSeconds(pid: number): number | null {
  try {
    const dead = seconds(pid, DEAD_CHILDREN_TIME);
    const children = readFileSync(`${PROC}/${pid}/task/${pid}/children`, 'latin1').split(' ').filter(Boolean);
    const living = children.reduce((sum, child) => sum + seconds(child, OWN_TIME), 0);
    // A child that went meanwhile would be in neither sum.
    return dead === seconds(pid, DEAD_CHILDREN_TIME) ? dead + living : null;
  } catch {
    return null;
  }
}
