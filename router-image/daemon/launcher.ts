/**
 * Runs the daemon from bytecode, which halves the time of loading it. With `--compile`, writes that bytecode.
 * V8 takes it only under the version and the flags that made it, and otherwise compiles the source as usual.
 * `--check` exits with 0 if V8 takes it.
 */

import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

const SOURCE = `${__dirname}/daemon-code.cjs`;
const BYTECODE = `${__dirname}/daemon-code.bin`;

function compile(cachedData?: Buffer): Script {
  const source = `(function (require, module, exports, __dirname, __filename) {${readFileSync(SOURCE, 'utf8')}\n})`;
  return new Script(source, { filename: SOURCE, cachedData });
}

async function writeBytecode(): Promise<void> {
  const { setFlagsFromString } = await import('node:v8');
  // Every function, and not only those of the top level.
  setFlagsFromString('--no-lazy');
  const script = compile();
  setFlagsFromString('--lazy');
  writeFileSync(`${BYTECODE}.part`, script.createCachedData());
  renameSync(`${BYTECODE}.part`, BYTECODE);
}

function load(): (...scope: unknown[]) => void {
  const script = compile(existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined);
  if (process.argv[2] === '--check') process.exit(script.cachedDataRejected === false ? 0 : 1);
  return script.runInThisContext();
}

if (process.argv[2] === '--compile') void writeBytecode();
else load()(require, { exports: {} }, {}, __dirname, SOURCE);
