/** Reads back the folder of a run, a sweep or a search. */

import { createReadStream, existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { parse } from 'csv-parse/sync';
import { InputError } from '../../errors.js';
import type { Explanation } from '../../model/losses.js';
import { SEARCH_KINDS } from '../../model/searches.js';
import type { SearchResult } from '../../model/searches.js';
import { SERIES_VERSION, detailsOf } from '../../model/series.js';
import type { RunRecord, SweepResult, ThresholdResult } from '../../model/series.js';
import { FIRST_TIMELINE_COLUMNS, RESULT_VERSION } from '../../model/result.js';
import type { Replay, RunResult, TimelineRow } from '../../model/result.js';
import { listOf, objectOf, readShaped, reading } from '../stored-files.js';
import { readExplanation } from '../stored-losses.js';

export interface StoredRun {
  kind: 'run';
  folder: string;
  result: RunResult;
  /** Empty, or null, where the file is missing. */
  rows: TimelineRow[];
  replay: Replay | null;
  explanation: Explanation;
  scenario: unknown;
  /** By event, the time of its last action. */
  lastActionSeconds: number[];
}

export interface StoredSeries {
  kind: 'series';
  folder: string;
  result: SweepResult | ThresholdResult;
}

export interface StoredSearch {
  kind: 'search';
  folder: string;
  result: SearchResult;
}

const [anyObject, text, list] = [{ type: 'object' }, { type: 'string' }, { type: 'array' }];
const series = {
  name: text,
  vary: { ...list, items: text },
  runs: listOf({ values: anyObject, warnings: list }),
};
const search = {
  name: text,
  notes: list,
  trials: listOf({ values: anyObject, warnings: list, broken: list }),
};

/** Enough to tell a file of ours from another of the same name. */
const SHAPES = {
  'result.json': objectOf({
    name: text,
    metrics: anyObject,
    events: listOf(),
    expectations: listOf(),
    notConverged: listOf(),
    fidelity: objectOf({ warnings: list }),
    byRouter: listOf({ name: text }),
    counters: anyObject,
    environment: anyObject,
  }),
  'replay.json': objectOf({
    routers: listOf({ name: text }),
    links: listOf({ routers: list }),
    frames: listOf({ load: list, queueDepth: list, routersDown: list, linksDown: list, linksNotFull: list }),
  }),
  'sweep.json': objectOf({ ...series, cases: listOf({ values: anyObject, metrics: anyObject }) }),
  'threshold.json': objectOf({
    ...series,
    search: anyObject,
    thresholds: listOf({ values: anyObject, searches: listOf(), notes: list }),
  }),
  'survey.json': objectOf({
    ...search,
    failures: listOf({ cutsOff: list }),
    sufferers: listOf(),
    network: objectOf({ routers: listOf({ name: text }), links: listOf({ routers: list }) }),
  }),
  'hunt.json': objectOf({
    ...search,
    bounds: anyObject,
    faults: list,
    covered: listOf(),
    nearMisses: listOf(),
  }),
  'shrink.json': objectOf({ ...search, before: anyObject, after: anyObject, events: list }),
  'recovery.json': objectOf(search),
  'advise.json': objectOf({
    ...search,
    scenarios: listOf({ broken: list }),
    tried: anyObject,
    remedies: listOf({ sets: list, changes: listOf(), confirmed: anyObject, price: anyObject }),
  }),
  'scenario.json': anyObject,
  'series.json': anyObject,
};

function readJson<Shape>(folder: string, name: keyof typeof SHAPES): Shape | null {
  if (!existsSync(join(folder, name))) return null;
  const newest = /^(result|replay|scenario)\./.test(name) ? RESULT_VERSION : SERIES_VERSION;
  return readShaped(join(folder, name), SHAPES[name], newest);
}

/** Columns that a timeline of version 1 may lack, and the nearest that it has. */
const OPTIONAL_COLUMNS: Partial<Record<keyof TimelineRow, keyof TimelineRow | null>> = {
  peakDispersion: 'dispersion',
  fewestAdjacenciesUp: 'adjacenciesUp',
  peakPairsCutOff: 'pairsCutOff',
  peakPairsLooping: 'pairsLooping',
  coreSeconds: null,
  prefixOutageSeconds: null,
  peakPrefixOutages: null,
  trafficLostBytes: null,
  peakLostBitsPerSecond: null,
};

export function readTimeline(folder: string): TimelineRow[] {
  if (!existsSync(join(folder, 'timeline.csv'))) return [];
  return reading(join(folder, 'timeline.csv'), (csv) => {
    const [head = [], ...lines] = parse(csv, { skip_empty_lines: true });
    const missing = FIRST_TIMELINE_COLUMNS.find(
      (column) => !head.includes(column) && !(column in OPTIONAL_COLUMNS),
    );
    if (missing) throw new Error(`it has no column "${missing}". Was it saved again by a spreadsheet?`);
    return lines.map((cells, line) => {
      const wrong = cells.find((cell) => Number.isNaN(Number(cell)));
      if (wrong) throw new Error(`"${wrong}" in line ${line + 2} is not a number.`);
      const row = Object.fromEntries(
        head.map((column, index) => [column, cells[index] === '' ? null : Number(cells[index])]),
      );
      for (const [column, nearest] of Object.entries(OPTIONAL_COLUMNS))
        row[column] ??= nearest && row[nearest];
      return row as unknown as TimelineRow;
    });
  });
}

async function readLastActions(folder: string): Promise<number[]> {
  const file = join(folder, 'events.ndjson');
  const seconds: number[] = [];
  if (!existsSync(file)) return seconds;
  for await (const line of createInterface({ input: createReadStream(file) })) {
    const match = /^\{"seconds":([\d.e-]+),"type":"(?:action|event)","event":(\d+),/.exec(line);
    if (match) seconds[Number(match[2])] = Number(match[1]);
  }
  return seconds;
}

/** The record of an earlier release leaves these to the run's own folder. */
function completeRecord(run: RunRecord, folder: string): void {
  const result = run.events === undefined && run.folder ? readResult(join(folder, run.folder)) : null;
  if (result) Object.assign(run, detailsOf(result));
}

/** Takes the folder, or the result file in it. */
export async function readStored(path: string): Promise<StoredRun | StoredSeries | StoredSearch> {
  if (!existsSync(path)) throw new InputError(`There is no folder ${path}.`);
  const isResult = ['result', 'sweep', 'threshold', ...SEARCH_KINDS].some(
    (name) => basename(path) === `${name}.json`,
  );
  if (!isResult && !statSync(path).isDirectory())
    throw new InputError(`${path} is a file. Name the folder of a run, a sweep or a search.`);
  const folder = isResult ? dirname(path) : path;
  const found =
    readJson<SweepResult>(folder, 'sweep.json') ?? readJson<ThresholdResult>(folder, 'threshold.json');
  if (found) {
    for (const run of found.runs) completeRecord(run, folder);
    return { kind: 'series', folder, result: found };
  }
  // Only series.json tells a search's result from a user's scenario of that name.
  const state = readJson<{ kind?: string }>(folder, 'series.json');
  const kind = SEARCH_KINDS.find((each) => each === state?.kind);
  const searched = kind && readJson<SearchResult>(folder, `${kind}.json`);
  if (searched) return { kind: 'search', folder, result: searched };
  const result = readJson<RunResult>(folder, 'result.json');
  if (!result) {
    throw new InputError(
      existsSync(join(folder, 'series.json'))
        ? `The sweep or search in ${folder} has not ended. If it was killed, run its command again.`
        : `${folder} holds no result.json, sweep.json or threshold.json.`,
    );
  }
  return {
    kind: 'run',
    folder,
    result,
    rows: readTimeline(folder),
    replay: readJson(folder, 'replay.json'),
    explanation: await readExplanation(folder, result.metrics.adjacencyLosses),
    scenario: readJson(folder, 'scenario.json'),
    lastActionSeconds: await readLastActions(folder),
  };
}

export const readResult = (folder: string): RunResult | null => readJson<RunResult>(folder, 'result.json');
