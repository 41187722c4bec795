/** The size of Node's heap, and how much of it can hold what a simulation keeps. */

import { getHeapStatistics } from 'node:v8';
import { resourceLimits } from 'node:worker_threads';

const MB = 2 ** 20;
/** With some to spare on Node 20 and 22. Node 24's is larger, but a small share of a heap that Node has sized. */
const YOUNG_GENERATION_BYTES = 64 * MB;

/** What `--max-old-space-size` gives. The last one counts, and the command line comes after NODE_OPTIONS. */
function chosenOldSpaceMb(): number | undefined {
  const flags = [process.env.NODE_OPTIONS ?? '', ...process.execArgv].join(' ').replaceAll('_', '-');
  const size = [...flags.matchAll(/--max-old-space-size=(\d+)/g)].at(-1)?.[1];
  return Number(size) || undefined;
}

/** V8 tells only the limit of both generations together, and on Node 24 the young one takes 192 MB of that. */
export function oldSpaceBytes(): number {
  const chosenMb = chosenOldSpaceMb() ?? resourceLimits.maxOldGenerationSizeMb ?? Infinity;
  return Math.min(chosenMb * MB, getHeapStatistics().heap_size_limit - YOUNG_GENERATION_BYTES);
}
