import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { object } from '../schema/fields/composites.js';
import type { Field, ValueOf } from '../schema/fields/field.js';
import { choice, flag, label, text } from '../schema/fields/scalars.js';
import { pathFrom, readBytes, textOf, UnreadableFile } from '../files/text.js';
import type { ExplicitTopology } from '../format/explicit-topology.js';
import { LIMITS } from '../schema/limits.js';
import { Problem, type Problems } from '../schema/problems.js';
import { listed, quoted } from '../schema/wording.js';
import { Findings, type Importer } from './importers/importer.js';
import { IMPORTERS } from './importers/index.js';
import { nameUnusedOfNodes } from './importers/left-out.js';
import { markupOf, otherKindOf } from './other-files.js';
import { tidyFindings } from './tidy.js';

const FORMATS = IMPORTERS.map(({ format }) => format);

const sourceOf = (what: string): Field<string | undefined> =>
  label().optional().help(`The attribute or column with the links' ${what}.`);

export const topologyFile = object({
  file: text(4096).help("Found from the scenario's folder."),
  format: choice(FORMATS).optional().help("Told from the file's contents and name unless it is set."),
  encoding: label(40).optional().help('Such as "windows-1250", for a file that is neither UTF-8 nor marked.'),
  costs: flag.or(true).help('Takes costs from its weights.'),
  delays: flag
    .or(true)
    .help('Takes delays from its latencies, or else from its coordinates at 200 km a millisecond.'),
  costFrom: label()
    .optional()
    .help('The attribute or column with the weights, if not "cost", "metric" or "weight".'),
  delayFrom: label().optional().help('The attribute or column with the delays, if not "delay" or "latency".'),
  delayUnit: choice(['us', 'ms', 's']).optional().help('The unit of delays that have none.'),
  areaFrom: sourceOf('areas'),
  mtuFrom: sourceOf('MTUs'),
  lossFrom: sourceOf('shares of packets lost'),
  jitterFrom: sourceOf('jitter'),
  rateFrom: sourceOf('speeds'),
  rateUnit: choice(['bit', 'kbit', 'Mbit', 'Gbit'])
    .optional()
    .help('The unit, per second, of speeds that have none.'),
  directed: flag
    .optional()
    .help('Whether opposite edges are the two directions of one link. As the file says, unless it is set.'),
  keepAll: flag.optional().help('Keeps containers with no link, and power and console cables.'),
  decimal: choice(['.', ',']).optional().help('The decimal mark, where a CSV file leaves it in doubt.'),
}).help('A topology in one of the formats that `stormlab import` reads.');

export type TopologyFile = ValueOf<typeof topologyFile>;

export interface ImportedTopology {
  topology: ExplicitTopology;
  /** Each begins with the file's name. */
  warnings: string[];
}

/** Removes the code fence from text that was copied from Markdown. Its lines keep their numbers. */
function withoutFence(text: string): string {
  const body = text.trimEnd();
  return /^```\w*\n/.test(body) && body.endsWith('\n```') ? body.slice(body.indexOf('\n'), -3) : text;
}

/** Chooses by the format that was asked for, or else by the contents, or else by the name. */
function importerFor(content: string, { file, format }: TopologyFile, found: Findings): Importer {
  const known = IMPORTERS.find((each) => (format ? each.format === format : each.recognises(content)));
  const other = known && !/^\s*<(!doctype html|html)/i.test(content) ? null : otherKindOf(content);
  if (other) throw found.fatal(null, other);
  const importer =
    known ?? IMPORTERS.find(({ extensions }) => extensions.includes(extname(file).toLowerCase()));
  const markup = !known && (!importer || importer.format === 'csv') && markupOf(content);
  if (importer && !markup) return importer;
  throw found.fatal(
    null,
    markup || `its format cannot be told. Set "format" to ${listed(FORMATS.map(quoted), Infinity, 'or')}.`,
  );
}

/** `companion` gives the bytes of another file, or null if it is not there. */
export function topologyOfBytes(
  bytes: Buffer,
  options: TopologyFile,
  companion: (file: string) => Buffer | null,
): ImportedTopology {
  const { file, encoding } = options;
  const { text: whole, assumption } = textOf(bytes, file, encoding);
  const content = withoutFence(whole);
  const found = new Findings(file, options, (other) => {
    const otherBytes = companion(other);
    return otherBytes && textOf(otherBytes, other, encoding).text;
  });
  if (content.trim() === '') throw found.fatal(null, 'the file is empty.');
  importerFor(content, options, found).read(content, found);
  nameUnusedOfNodes(found);
  const topology = tidyFindings(found);
  const warnings = [...found.warnings].map((warning) => `${file}: ${warning}`);
  return { topology, warnings: assumption ? [`${assumption} Or set "encoding".`, ...warnings] : warnings };
}

export function importTopology(options: TopologyFile): ImportedTopology {
  const read = (file: string): Buffer => readBytes(file, LIMITS.topologyBytes, 'files only');
  return topologyOfBytes(read(options.file), options, (file) => (existsSync(file) ? read(file) : null));
}

export function readTopologyFile(
  options: TopologyFile,
  folder: string,
  problems: Problems,
): ExplicitTopology {
  const file = pathFrom(folder, options.file);
  try {
    const { topology, warnings } = importTopology({ ...options, file });
    for (const warning of warnings) problems.warn(['topology', 'file'], warning);
    return topology;
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    throw new Problem(['topology', 'file'], `cannot read ${error.message}`);
  }
}
