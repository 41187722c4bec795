/** The runtimes, as far as a scenario or a result needs to know them. */

/** Each with the clock that its labs keep. Virtual time stands still unless the lab is told to advance. */
const CLOCKS = {
  docker: 'real',
  sim: 'virtual',
  netns: 'real',
  swarm: 'real',
} satisfies Record<string, 'real' | 'virtual'>;

export type RuntimeName = keyof typeof CLOCKS;

export const RUNTIME_NAMES = Object.keys(CLOCKS) as RuntimeName[];

/** The runtime that worker threads and other hosts use for the jobs of a series. */
export const SIMULATOR = 'sim' satisfies RuntimeName;

/** False also for a name that is no runtime's. */
export const inVirtualTime = (name: string): boolean => CLOCKS[name as RuntimeName] === 'virtual';

/** For people: the runtime, why it was chosen, and whether it departs from the scenario's `coldStart`. */
export function runtimeNote(name: RuntimeName, reason: string, coldStart: string): string {
  const startsInFull = coldStart === 'skip' && !inVirtualTime(name);
  return `Runtime: ${name} (${reason})${startsInFull ? `. Only ${SIMULATOR} can skip the start, so it is made in full.` : ''}`;
}
