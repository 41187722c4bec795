/** A scenario's data with all that it extends, and where each part of it is written. */

import { realpathSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { InputError } from '../errors.js';
import { LIMITS } from '../schema/limits.js';
import type { Locator } from '../schema/problems.js';
import { listed, quoted } from '../schema/wording.js';
import { childOf, isRawObject, merged, valueAt, type Path, type RawObject } from '../schema/raw.js';
import type { Document } from './document.js';
import { parseJson } from './json.js';
import { plainCopy } from './plain-copy.js';
import { PRESET, presetFile, presetNames } from './presets.js';
import { pathFrom, placeIn, readBytes, textOf, UnreadableFile } from './text.js';
import { parseYaml } from './yaml.js';

export interface Source {
  /** The merged data, which the caller may change. */
  data: RawObject;
  /** Errors and warnings from reading. Each begins with its place. */
  faults: string[];
  warnings: string[];
  locate: Locator;
  has(path: Path): boolean;
  /** The folder of the file in which a value is written. */
  folderOf(path: Path): string;
  /** The plug-ins that have been read for it, so that an edit cannot change a series that is under way. */
  plugins: Map<string, unknown>;
}

interface Part {
  data: RawObject;
  folder: string;
  /** Null where the scenario was given as an object, not as a file. */
  file: { name: string; text: string; document: Document; assumption: string | null } | null;
}

const NOT_AN_OBJECT =
  'a scenario is an object with at least a "topology". `stormlab init` writes one to start from.';

export function parseDocument(text: string, file: string): Document {
  const extension = extname(file).toLowerCase();
  const isJson =
    ['.json', '.jsonc'].includes(extension) ||
    (!['.yaml', '.yml'].includes(extension) && /^\s*[{/]/.test(text));
  return isJson ? parseJson(text, file) : parseYaml(text, file);
}

function readPart(name: string, pipes: 'pipes too' | 'files only'): Part {
  if (/\.(graphml|gml|gexf|edgelist|adjlist|graph|intra|csv|tsv|clab\.ya?ml)$/i.test(name)) {
    throw new UnreadableFile(
      name,
      'this is a topology, not a scenario. `stormlab import` makes a scenario of it',
    );
  }
  const { text, assumption } = textOf(readBytes(name, LIMITS.jsonBytes, pipes), name);
  if (text.trim() === '') throw new InputError(`${name}:1:1  the file is empty, but ${NOT_AN_OBJECT}`);
  const document = parseDocument(text, name);
  if (!isRawObject(document.data)) throw new InputError(`${name}:1:1  ${NOT_AN_OBJECT}`);
  return { data: document.data, folder: dirname(name), file: { name, text, document, assumption } };
}

/** The part and all that it extends, the most basic first. */
function extendChainOf(part: Part, descendants: string[], budget: { files: number }): Part[] {
  const { extend } = part.data;
  const bases = [extend].flat().flatMap((base, index) => {
    if (typeof base !== 'string' || base === '') return [];
    const refuse = (reason: string): InputError => {
      const path = Array.isArray(extend) ? ['extend', index] : ['extend'];
      const place =
        part.file && placeIn(part.file.name, part.file.text, part.file.document.offsetsOf([{ path }])[0]);
      return new InputError(
        `${place ? `${place}  ` : ''}extend: cannot use ${quoted(name ?? base)}: ${reason}.`,
      );
    };
    const name = base.startsWith(PRESET) ? presetFile(base) : pathFrom(part.folder, base);
    if (name === null) throw refuse(`the presets are ${listed(presetNames())}`);
    if (--budget.files < 0) throw refuse(`a scenario may extend ${LIMITS.extendDepth} files in all`);
    try {
      const basePart = readPart(name, 'files only');
      if (descendants.includes(realpathSync(name))) throw refuse('the files extend each other in a circle');
      return extendChainOf(basePart, [...descendants, realpathSync(name)], budget);
    } catch (error) {
      throw error instanceof UnreadableFile ? refuse(error.reason) : error;
    }
  });
  return [...bases, part];
}

/** A topology of another form or generator replaces the one below, whose keys would make no sense in it. */
function extended(base: RawObject, over: RawObject): RawObject {
  const [below, above] = [base.topology, over.topology];
  const changes = (key: string): boolean =>
    childOf(above, key) !== undefined && childOf(above, key) !== childOf(below, key);
  const replaces = changes('generate') || changes('file') || Array.isArray(childOf(above, 'routers'));
  return merged(replaces ? { ...base, topology: null } : base, over);
}

function depthIn(data: unknown, path: Path): number {
  const missing = path.findIndex((step) => (data = childOf(data, step)) === undefined);
  return missing < 0 ? path.length : missing;
}

function sourceOf(top: Part): Source {
  const parts = extendChainOf(top, [], { files: LIMITS.extendDepth });
  const data = parts.map((part) => part.data).reduce(extended);
  /** The file that defines a path: the last of those that hold the longest prefix of it. */
  const partOf = (path: Path): Part =>
    parts.reduce((best, part) => (depthIn(part.data, path) >= depthIn(best.data, path) ? part : best));
  return {
    data: plainCopy(data, top.file?.name ?? 'The scenario') as RawObject,
    faults: parts.flatMap(({ file }) => file?.document.faults ?? []),
    warnings: parts.flatMap(({ file }) => file?.assumption ?? []),
    has: (path) => valueAt(data, path) !== undefined,
    folderOf: (path) => partOf(path).folder,
    plugins: new Map(),
    locate(locations) {
      const offsets = new Map(
        [...new Set(locations.map(({ path }) => partOf(path)))].map((part) => [
          part,
          part.file?.document.offsetsOf(locations),
        ]),
      );
      return locations.map(({ path }, index) => {
        const part = partOf(path);
        const offset = offsets.get(part)?.[index] ?? 0;
        const label = part.file && placeIn(part.file.name, part.file.text, offset);
        return label === null ? null : { label, offset: parts.indexOf(part) * LIMITS.jsonBytes + offset };
      });
    },
  };
}

export function sourceOfFile(file: string): Source {
  return sourceOf(readPart(file, 'pipes too'));
}

export function sourceOfObject(scenario: unknown, folder: string): Source {
  if (!isRawObject(scenario)) throw new InputError(`This is no scenario: ${NOT_AN_OBJECT}`);
  return sourceOf({ data: plainCopy(scenario, 'The scenario') as RawObject, folder, file: null });
}
