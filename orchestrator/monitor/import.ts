import { statSync } from 'node:fs';
import { Type } from '@sinclair/typebox';
import type { TSchema } from '@sinclair/typebox';
import { Value } from '@sinclair/typebox/value';
import { InputError } from '../errors.js';
import { readBytes, textOf } from '../scenario/files/text.js';
import type { Written } from '../scenario/written.js';
import { scenarioAround } from '../topology/import.js';
import type { Analysis } from './analysis/analysis.js';
import { analyzeCaptures } from './analyze.js';
import { formatOf } from './capture/frame-reader.js';
import { openSources, unpacked } from './capture/source.js';
import { writtenTopology } from './to-scenario.js';

const MOST_ANALYSIS_BYTES = 256 * 2 ** 20;
/** With its keys as written, sorted or reversed. */
const ANALYSIS_START = /^[^{<]{0,100}\{\s*"(version":[^,]+,\s*"sources|areas|warnings)"/;

const text = Type.String();
const orNull = (schema: TSchema): TSchema => Type.Union([schema, Type.Null()]);
const listOf = (fields: Record<string, TSchema>): TSchema => Type.Array(Type.Object(fields));
const ends = listOf({ router: text, cost: orNull(Type.Number()) });

/** The scenario's own checks see to the values. */
const analysisFormat = Type.Object({
  version: Type.Literal(1),
  topology: Type.Object({
    areas: listOf({ area: text, type: text }),
    routers: listOf({ router: text, name: text, prefixes: listOf({ area: text }), externals: listOf({}) }),
    links: listOf({ area: text, ends }),
    lans: listOf({ area: text, ends }),
    virtualLinks: listOf({ routers: Type.Array(text), transitArea: orNull(text) }),
  }),
});

async function headOf(file: string): Promise<Buffer> {
  for await (const chunk of unpacked(openSources([file])[0].chunks, () => undefined)) return chunk;
  return Buffer.alloc(0);
}

function readAnalysis(file: string): Pick<Analysis, 'topology' | 'warnings'> {
  let data: unknown;
  try {
    data = JSON.parse(textOf(readBytes(file, MOST_ANALYSIS_BYTES, 'files only'), file).text);
  } catch (error) {
    throw error instanceof SyntaxError
      ? new InputError(`${file}: the analysis is damaged: ${error.message}.`)
      : error;
  }
  const fault = Value.Errors(analysisFormat, data).First();
  if (fault)
    throw new InputError(
      `${file}: ${fault.path.slice(1)} is not as an analysis has it: ${fault.message.toLowerCase()}.`,
    );
  return { topology: (data as Analysis).topology, warnings: [] };
}

/** The network in a capture or in its analysis, as a scenario. Null for any other file. */
export async function scenarioOfLsas(
  file: string,
  options: Written,
): Promise<ReturnType<typeof scenarioAround> | null> {
  if (options.format !== undefined || !statSync(file, { throwIfNoEntry: false })?.isFile()) return null;
  const head = await headOf(file);
  const isCapture = formatOf(head) !== null;
  if (!isCapture && !ANALYSIS_START.test(head.toString('latin1', 0, 200).replaceAll('\0', ''))) return null;
  if (Object.values(options).some((value) => value !== true)) {
    throw new InputError(`${file}: LSAs take none of the options for topology files. Leave them out.`);
  }
  const analysis = isCapture ? await analyzeCaptures(openSources([file])) : readAnalysis(file);
  const { topology, warnings } = writtenTopology(analysis.topology);
  if (topology.routers.length === 0) {
    throw new InputError(
      `${file}: its LSAs describe no link. Capture for a whole refresh period (30 minutes), or while an adjacency forms.`,
    );
  }
  return scenarioAround(file, topology, [...analysis.warnings, ...warnings]);
}
