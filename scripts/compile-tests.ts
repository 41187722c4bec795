import { cpSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

/** Beside the built product, which the tests then import. A loader would cost seconds for each file. */
export async function compileTests(): Promise<void> {
  rmSync('dist/test', { recursive: true, force: true });
  cpSync('test', 'dist/test', { recursive: true, filter: (path) => !path.endsWith('.ts') });
  await build({
    entryPoints: ['test/**/*.ts'],
    outbase: 'test',
    outdir: 'dist/test',
    format: 'esm',
    target: 'node20',
  });
}
