/** From a plug-in's file, in JavaScript or TypeScript, to code that any runtime can be sent. Nothing of it is run. */

import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { basename, dirname, extname, join, resolve } from 'node:path';
import type * as Esbuild from 'esbuild';
import { InputError } from '../../errors.js';
import { readBytes, textOf, tooLarge, UnreadableFile } from '../../files/text.js';
import { LIMITS } from '../../schema/limits.js';
import type { PlannedPlugin } from '../../model/plan.js';

const PACKAGE = 'ospf-stormlab';
const LOADERS: Record<string, Esbuild.Loader | undefined> = {
  '.js': 'js',
  '.mjs': 'js',
  '.cjs': 'js',
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
};

function failureOf(file: string, { errors }: Esbuild.BuildFailure): InputError {
  const lines = errors.map(({ text, location, notes }) => {
    const place = location
      ? `${join(dirname(file), location.file)}:${location.line}:${location.column + 1}`
      : file;
    const isNode = notes.some((note) => note.text.includes('built into node'));
    return `${place}  ${text}${isNode ? ". A mechanism runs inside the router, and has none of Node's modules." : ''}`;
  });
  return new InputError(lines.join('\n'));
}

/** The name under which a run folder keeps a copy. Only such names are taken for a run's own files. */
export const COPY_NAME = /^[0-9a-f]{12}-/;

export function bundlePlugin(file: string): Omit<PlannedPlugin, 'keys'> {
  const loader = LOADERS[extname(file).toLowerCase()];
  if (!loader)
    throw new UnreadableFile(file, `a plug-in's name ends in one of ${Object.keys(LOADERS).join(', ')}`);
  const { text } = textOf(readBytes(file, LIMITS.pluginBytes, 'files only'), file);
  const [folder, name] = [resolve(dirname(file)), basename(file)];
  // On first use, and out of sight of the bundler that makes our own programs.
  const { buildSync } = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
  const build = (format: Esbuild.Format): { code: string; sourceMap: string; files: number } => {
    try {
      const { outputFiles, metafile } = buildSync({
        stdin: { contents: text, sourcefile: name, resolveDir: folder, loader },
        absWorkingDir: folder,
        outfile: 'bundle.js',
        bundle: true,
        format,
        platform: 'neutral',
        mainFields: ['module', 'main'],
        target: 'node20',
        external: [PACKAGE],
        // A copy in a run folder must compile as the original did.
        tsconfigRaw: '{}',
        sourcemap: 'external',
        sourcesContent: false,
        metafile: true,
        write: false,
        logLevel: 'silent',
      });
      const [sourceMap, code] = outputFiles.map((each) => each.text);
      return { code, sourceMap, files: Object.keys(metafile.inputs).length };
    } catch (error) {
      throw 'errors' in (error as Error) ? failureOf(file, error as Esbuild.BuildFailure) : error;
    }
  };
  const { code, sourceMap, files } = build('cjs');
  if (code.length > LIMITS.pluginBytes)
    throw new UnreadableFile(file, `with all that it imports, ${tooLarge(LIMITS.pluginBytes)}`);
  const kept = files > 1 ? build('esm').code : text;
  const digest = createHash('sha256').update(kept).digest('hex');
  const keptName = (files > 1 ? `${basename(name, extname(name))}.mjs` : name).replace(COPY_NAME, '');
  return {
    file: name,
    code,
    sourceMap,
    digest,
    copy: { file: `${digest.slice(0, 12)}-${keptName}`, text: kept },
  };
}
