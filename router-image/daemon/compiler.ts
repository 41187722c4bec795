/** V8 compiles hot code on the router's only thread, and a small share of a core stretches that pause into a stall. */

/** From the fastest code to the shortest pauses, each with the CPU time that its longest pause takes. */
const MODES = [
  { flags: '--opt --turbo-inlining', pauseMs: 45 },
  { flags: '--opt --no-turbo-inlining', pauseMs: 20 },
  { flags: '--no-opt', pauseMs: 0 },
];

/** The flags that give the fastest code whose pauses stay within the limit. */
export function compilerFlags(cpu: number | null, stallLimitMs: number): string {
  const fitting = MODES.find(({ pauseMs }) => cpu === null || pauseMs <= cpu * stallLimitMs);
  return (fitting ?? MODES[0]).flags;
}

let inForce = MODES[0].flags;

/** Code that is compiled already stays as it is. */
export function limitCompilerPauses(cpu: number | null, stallLimitMs: number): void {
  const flags = compilerFlags(cpu, stallLimitMs);
  if (flags === inForce) return;
  inForce = flags;
  // Loaded only now, since it would add to every router's memory and start.
  process.getBuiltinModule('node:v8').setFlagsFromString(flags);
}
