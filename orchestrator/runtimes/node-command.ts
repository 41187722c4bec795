import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The command that runs a module of this package, named without its extension, from the source or from dist/. */
export function nodeCommand(module: string, from: string): string[] {
  const extension = extname(from);
  const loader = extension === '.ts' ? ['--import', import.meta.resolve('tsx')] : [];
  return [process.execPath, ...loader, fileURLToPath(new URL(module + extension, from))];
}
