import { statSync } from 'node:fs';
import { Type } from '@sinclair/typebox';
import type { TSchema } from '@sinclair/typebox';
import { Value } from '@sinclair/typebox/value';
import { InputError } from '../errors.js';
import { printable } from '../report/terminal.js';
import { readBytes, textOf } from '../files/text.js';
import { counted } from '../schema/limits.js';
import { quoted } from '../schema/wording.js';
import type { RawObject } from '../schema/raw.js';
import { scenarioAround } from '../planner/import-topology.js';
import type { Analysis, SeenTopology } from './analysis/analysis.js';
import { placesOf } from './analysis/summarize-instances.js';
import { analyzeCaptures } from './analyze.js';
import { formatOf } from './capture/frame-reader.js';
import { openSources, unpacked } from './capture/source.js';
import { rawTopology } from './to-scenario.js';

const MOST_ANALYSIS_BYTES = 256 * 2 ** 20;
/** With its keys as written, sorted or reversed. */
const ANALYSIS_START = /^[^{<]{0,100}\{\s*"(version":[^,]+,\s*"sources|areas|warnings)"/;

const text = Type.String();
const orNull = (schema: TSchema): TSchema => Type.Union([schema, Type.Null()]);
const listOf = (fields: Record<string, TSchema>): TSchema => Type.Array(Type.Object(fields));
const ends = listOf({ router: text, cost: orNull(Type.Number()) });

const subnet = Type.Optional(text);

/** The scenario's own checks see to the values. */
const topologyFormat = Type.Object({
  areas: listOf({ area: text, type: text }),
  routers: listOf({
    router: text,
    name: text,
    prefixes: listOf({ area: text, prefix: text }),
    externals: listOf({ forwardingAddress: Type.Optional(text) }),
  }),
  links: listOf({ area: text, ends, subnet }),
  lans: listOf({ area: text, ends, subnet }),
  virtualLinks: listOf({ routers: Type.Array(text), transitArea: orNull(text) }),
  leftOut: Type.Optional(Type.Array(text)),
});

const analysisFormat = Type.Object({
  version: Type.Literal(1),
  topology: topologyFormat,
  instances: Type.Optional(
    listOf({
      topology: topologyFormat,
      vantages: listOf({ vantage: text, lsas: Type.Object({ total: Type.Number() }) }),
    }),
  ),
});

type Importable = Pick<Analysis, 'topology' | 'warnings' | 'instances'>;

async function headOf(file: string): Promise<Buffer> {
  for await (const chunk of unpacked(openSources([file])[0].chunks, () => undefined)) return chunk;
  return Buffer.alloc(0);
}

function readAnalysis(file: string): Importable {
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
  const { topology, instances } = data as Analysis;
  return { topology, instances, warnings: [] };
}

/** A scenario is one instance of OSPF. Without a choice it is the one with the most links, and the others are named. */
function chosenInstance(
  file: string,
  { topology, instances = [] }: Importable,
  asked: unknown,
): { seen: SeenTopology; notes: string[] } {
  const topologies = instances.length > 0 ? instances.map((each) => each.topology) : [topology];
  const sizes = topologies.map(({ links, lans }) => links.length + lans.length);
  const index = asked === undefined ? sizes.indexOf(Math.max(...sizes)) : Number(asked) - 1;
  if (!(index in topologies)) {
    throw new InputError(
      `--instance: ${file} holds ${counted(topologies.length, 'instance')} of OSPF, numbered from 1, and no ${quoted(String(asked))}.`,
    );
  }
  const notes = instances.map((each, at) => {
    const what = `Instance ${at + 1} (${counted(each.topology.routers.length, 'router')}, on ${placesOf(each)})`;
    return at === index ? `${what} is imported.` : `${what} is left out. Take it with --instance ${at + 1}.`;
  });
  return { seen: topologies[index], notes: asked === undefined ? notes : [] };
}

/** The network in a capture or in its analysis, as a scenario. Null for any other file. */
export async function scenarioOfLsas(
  file: string,
  { instance, ...options }: RawObject,
): Promise<ReturnType<typeof scenarioAround> | null> {
  if (options.format !== undefined || !statSync(file, { throwIfNoEntry: false })?.isFile()) return null;
  const head = await headOf(file);
  const isCapture = formatOf(head) !== null;
  if (!isCapture && !ANALYSIS_START.test(head.toString('latin1', 0, 200).replaceAll('\0', ''))) return null;
  if (Object.entries(options).some(([key, value]) => value !== true || !['costs', 'delays'].includes(key))) {
    throw new InputError(`${file}: LSAs take none of the options for topology files. Leave them out.`);
  }
  const analysis = isCapture ? await analyzeCaptures(openSources([file])) : readAnalysis(file);
  const { seen, notes } = chosenInstance(file, analysis, instance);
  const { topology, warnings } = rawTopology(seen);
  if (topology.routers.length === 0) {
    throw new InputError(
      `${file}: its LSAs describe no link. Capture for a whole refresh period (30 minutes), or while an adjacency forms.`,
    );
  }
  return scenarioAround(file, topology, [...analysis.warnings, ...notes, ...warnings].map(printable));
}
