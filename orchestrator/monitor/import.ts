import { statSync } from 'node:fs';
import { Type } from '@sinclair/typebox';
import type { TSchema } from '@sinclair/typebox';
import { Value } from '@sinclair/typebox/value';
import { InputError } from '../errors.js';
import { printable } from '../report/terminal.js';
import { readBytes, textOf, tooLarge } from '../files/text.js';
import { counted } from '../schema/limits.js';
import { quoted } from '../schema/wording.js';
import type { RawObject } from '../schema/raw.js';
import { scenarioAround } from '../planner/import-topology.js';
import type { Analysis, SeenTopology } from './analysis/analysis.js';
import { placesOf } from './analysis/summarize-instances.js';
import { analyzeCaptures } from './analyze.js';
import { formatOf } from './capture/frame-reader.js';
import { openSources, unpacked } from './capture/source.js';
import { LISTING_LIMITS } from './listings/listing.js';
import { isListing } from './listings/read.js';
import { shownText } from './listings/terminal-log.js';
import { topologyOfListings } from './listings/topology.js';
import { rawTopology } from './to-scenario.js';

const MOST_ANALYSIS_BYTES = 256 * 2 ** 20;
/** With its keys as written, sorted or reversed. */
const ANALYSIS_START = /^[^{<]{0,100}\{\s*"(version":[^,]+,\s*"sources|areas|warnings)"/;

const text = Type.String();
const orNull = (schema: TSchema): TSchema => Type.Union([schema, Type.Null()]);
const listOf = (fields: Record<string, TSchema>): TSchema => Type.Array(Type.Object(fields));
const ends = listOf({ router: text, cost: orNull(Type.Number()), address: Type.Optional(text) });

const subnet = Type.Optional(text);

/** The scenario's own checks see to the values. */
const topologyFormat = Type.Object({
  areas: listOf({ area: text, type: text }),
  routers: listOf({
    router: text,
    name: text,
    idStub: Type.Optional(orNull(Type.Object({ area: text }))),
    prefixes: listOf({ area: text, prefix: text }),
    border: Type.Optional(Type.Object({ areas: listOf({ area: text }), beyond: listOf({ prefix: text }) })),
    externals: listOf({ forwardingAddress: Type.Optional(text) }),
  }),
  links: listOf({ area: text, ends, subnet }),
  lans: listOf({ area: text, ends, subnet: text }),
  virtualLinks: listOf({
    routers: Type.Array(text),
    transitArea: orNull(text),
    costs: Type.Optional(Type.Array(orNull(Type.Number()))),
  }),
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

type Input = { file: string } & (
  { kind: 'capture' | 'analysis' | 'other' } | { kind: 'listing'; text: string }
);

/** A pipe can be read only once, so it is taken for a listing only where `--format listing` says so. */
async function inputOf(file: string, { format, encoding }: RawObject): Promise<Input> {
  const isNamed = format === 'listing';
  const isFile = statSync(file, { throwIfNoEntry: false })?.isFile();
  if (!isNamed && (format !== undefined || !isFile)) return { file, kind: 'other' };
  const head = isNamed ? Buffer.alloc(0) : await headOf(file);
  if (formatOf(head) !== null) return { file, kind: 'capture' };
  if (
    ANALYSIS_START.test(head.toString('latin1', 0, 200).replaceAll('\0', '')) &&
    !isListing(head.toString('latin1'))
  )
    return { file, kind: 'analysis' };
  const text = shownText(
    readBytes(file, LISTING_LIMITS.bytes, 'pipes too'),
    file,
    encoding as string | undefined,
  );
  if (isListing(text)) return { file, kind: 'listing', text };
  if (isNamed)
    throw new InputError(
      `${file}: this is no listing of an OSPF database from Cisco, FRR, Junos, BIRD, Nokia or the IETF's model.`,
    );
  return { file, kind: 'other' };
}

async function inputsOf(files: string[], options: RawObject): Promise<Input[]> {
  const inputs: Input[] = [];
  let length = 0;
  for (const file of files) {
    if (
      files.length > 1 &&
      !statSync(file, { throwIfNoEntry: false })?.isFile() &&
      options.format === undefined
    )
      readBytes(file, 0, 'files only');
    const input = await inputOf(file, options);
    inputs.push(input);
    if (input.kind === 'listing' && (length += input.text.length) > LISTING_LIMITS.bytes)
      throw new InputError(`${file}: with the files before it, ${tooLarge(LISTING_LIMITS.bytes)}.`);
  }
  const odd =
    inputs.find(({ kind }) => kind === 'other' || kind === 'analysis') ??
    inputs.find(({ kind }) => kind !== inputs[0].kind);
  if (odd && inputs.length > 1)
    throw new InputError(
      `${odd.file}: several files are merged only if all are listings of OSPF databases, or all are captures. Import this one alone.`,
    );
  return inputs;
}

async function topologyOfCaptures(
  inputs: Input[],
  instance: unknown,
): Promise<{ seen: SeenTopology; warnings: string[] }> {
  const [{ file, kind }] = inputs;
  const analysis =
    kind === 'capture'
      ? await analyzeCaptures(openSources(inputs.map((each) => each.file)))
      : readAnalysis(file);
  const { seen, notes } = chosenInstance(file, analysis, instance);
  return { seen, warnings: [...analysis.warnings, ...notes] };
}

/** The network in listings of databases, in captures or in an analysis, as a scenario. Null for any other file. */
export async function scenarioOfLsas(
  files: string | string[],
  { instance, ...options }: RawObject,
): Promise<ReturnType<typeof scenarioAround> | null> {
  const inputs = await inputsOf([files].flat(), options);
  const [{ file, kind }] = inputs;
  if (kind === 'other') return null;
  const isAllowed = ([key, value]: [string, unknown]): boolean =>
    ['costs', 'delays'].includes(key)
      ? value === true
      : kind === 'listing' && ['format', 'encoding'].includes(key);
  if (!Object.entries(options).every(isAllowed))
    throw new InputError(`${file}: LSAs take none of the options for topology files. Leave them out.`);
  const listings = inputs.filter((each) => each.kind === 'listing');
  const found =
    kind === 'listing' ? topologyOfListings(listings, instance) : await topologyOfCaptures(inputs, instance);
  const { topology, warnings } = rawTopology(found.seen);
  if (topology.routers.length === 0) {
    throw new InputError(
      `${file}: its LSAs describe no link. Capture for a whole refresh period (30 minutes), or while an adjacency forms.`,
    );
  }
  // A listing is of a network that has long been up.
  const start = kind === 'listing' ? { coldStart: 'skip' } : {};
  return scenarioAround(file, topology, [...found.warnings, ...warnings].map(printable), start);
}
