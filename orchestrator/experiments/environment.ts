import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, machine, release, totalmem, type } from 'node:os';
import { join } from 'node:path';
import type { RunResult } from '../model/result.js';
import { PACKAGE_ROOT } from '../package-root.js';

/** What a reader needs to know of the machine to weigh a result. Nothing here names the machine or its user. */
export function hostEnvironment(): RunResult['environment'] {
  const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as {
    version: string;
  };
  return {
    stormlab: version,
    node: process.versions.node,
    kernel: `${type()} ${release()} ${machine()}`,
    cpu: cpus().at(0)?.model ?? null,
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    startedAt: new Date().toISOString(),
  };
}
