/**
 * What observation costs a router, which cannot be run without it: one router's observations of a real
 * storm are made again, call for call, in a fresh process that has the router's flags and does nothing else.
 */

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import { build } from 'esbuild';
import { execa } from 'execa';
import { routerProgram } from '../../orchestrator/runtimes/real-time/router-kinds.js';

/** Gives seconds of CPU. */
export async function replayObservations(observations) {
  const folder = mkdtempSync(join(tmpdir(), 'bench-'));
  try {
    const [program, data] = ['replay.cjs', 'observations'].map((name) => join(folder, name));
    const entryPoints = [fileURLToPath(new URL('observing-replay.ts', import.meta.url))];
    await build({ entryPoints, bundle: true, platform: 'node', outfile: program });
    writeFileSync(data, serialize(observations));
    const flags = routerProgram('stormlab').nodeFlags;
    return Number(
      (await execa(process.execPath, [...flags, '--expose-gc', program, data], { encoding: 'latin1' }))
        .stderr,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
