/** Runs while the image is built. It fails, saying why, on a base that routers could not run on. */

import { spawnSync } from 'node:child_process';
import { createHmac } from 'node:crypto';
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const LEAST_NODE = 20;

function proveNode(): void {
  if (parseInt(process.versions.node) < LEAST_NODE)
    throw new Error(`its Node is ${process.versions.node}, and ${LEAST_NODE} or later is needed`);
  // Each of these reads files of its own in some builds of Node.
  createHmac('sha256', 'key').digest();
  (1000).toLocaleString('en');
}

/** BusyBox has programs of these names, which take no batches. */
function proveIproute2(program: string): void {
  const { stdout, stderr, error } = spawnSync(program, ['-V'], { encoding: 'utf8' });
  if (error || !stdout.includes('iproute2'))
    throw new Error(`it lacks iproute2's ${program} (${error?.message ?? stderr.split('\n')[0]})`);
}

/** musl's goes first: glibc always refuses it, while musl may load glibc's and fail later. */
function chooseKoffi(): void {
  const reasons: string[] = [];
  for (const build of readdirSync(join(__dirname, 'koffi')).sort().reverse()) {
    const file = join(__dirname, 'koffi', build, 'koffi.node');
    try {
      process.dlopen({ exports: {} }, file);
      return copyFileSync(file, join(__dirname, 'koffi.node'));
    } catch (error) {
      reasons.push(`${build}: ${(error as Error).message}`);
    }
  }
  throw new Error(`its Node cannot load koffi (${reasons.join('; ')})`);
}

try {
  proveNode();
  for (const program of ['ip', 'tc']) proveIproute2(program);
  chooseKoffi();
} catch (error) {
  console.error(`This base will not do: ${(error as Error).message}.`);
  process.exitCode = 1;
}
