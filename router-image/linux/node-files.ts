import { readFileSync } from 'node:fs';

/** Debian and Fedora build Node to read some of its own modules from files, without which it aborts. */
function externalBuiltins(): string[] {
  const { defines = [] } = (process.config.target_defaults ?? {}) as { defines?: string[] };
  return defines.flatMap((each) => /^NODE_SHARED_BUILTIN_\w+=(\/.+)$/.exec(each)?.[1] ?? []);
}

/** Where ICU's data is a file and no library, as on Alpine and Fedora, ICU maps it on first use. */
function icuData(): string[] {
  if (typeof Intl === 'object') new Intl.Collator();
  return readFileSync('/proc/self/maps', 'utf8').match(/\/.*\/icudt\w+\.dat$/gm) ?? [];
}

/** What this Node reads besides its program and its libraries. A copy of it needs these at the same paths. */
export const nodeDataFiles = (): string[] => [...externalBuiltins(), ...icuData()];
