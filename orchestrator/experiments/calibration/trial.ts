/** One small run of a calibration. Routers whose names begin with "p" are the subject, and the others are ours. */

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MachineError } from '../../errors.js';
import type { RunResult, TimelineRow } from '../../model/result.js';
import { readCaptures } from '../../monitor/capture/read-captures.js';
import { openSources } from '../../monitor/capture/source.js';
import { loadScenarioObject } from '../../planner/load.js';
import type { Runtime } from '../../runtimes/runtime.js';
import type { RawObject } from '../../schema/raw.js';
import { packetRouterId } from '../../../router-image/ospf/wire/fields.js';
import { runPlan } from '../run-plan.js';

export interface Subject {
  runtime: Runtime;
  /** The settings that make a router the subject, such as its `kind`. */
  router: RawObject;
  trust?: boolean;
  signal?: AbortSignal;
  /** Sees every run that has ended. */
  ran?(result: RunResult): void;
}

export interface Trial {
  /** To finish "the trial of ...". */
  name: string;
  /** Each is two names with a hyphen between them, or that and the link's settings. */
  links: (string | [string, RawObject])[];
  /** By router; `p` is for every subject and `o` for all of ours. */
  settings?: Record<string, RawObject>;
  ospf?: RawObject;
  events: RawObject[];
  /** Without it, the run lasts until the network has converged. */
  seconds?: number;
  stopEarly?(row: TimelineRow): boolean;
  capture?: boolean;
}

export interface Packet {
  /** From time zero. */
  atMs: number;
  from: string;
  bytes: Uint8Array;
}

export interface Outcome {
  result: RunResult;
  rows: TimelineRow[];
  /** Those from time zero on, in order of time. */
  packets: Packet[];
}

export const ROW_MS = 50;
export const isSubject = (name: string): boolean => name.startsWith('p');

/** A router that has an external already originates no new router-LSA for more. */
export const ASBR = { externals: 1 };

export const mean = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;
export const inject = (router: string, count: number, more: RawObject = {}): RawObject => ({
  type: 'inject-externals',
  routers: [router],
  count,
  ...more,
});

export function seen<Item>(items: Item[], what: string): Item[] {
  if (items.length > 0) return items;
  throw new MachineError(`The daemon cannot be calibrated: ${what} was not seen.`);
}

const TIMERS = { helloInterval: '1s', deadInterval: '40s' };
/** Our routers add no wait of their own, and drop nothing. */
const PROMPT = {
  minLsInterval: '0s',
  minLsArrival: '0s',
  ackDelay: '10ms',
  inputQueue: 100_000,
  spfThrottle: { start: '0s', increment: '10ms', max: '10ms' },
};

function scenarioOf({ links, settings = {}, ospf, events, seconds }: Trial, subject: RawObject): RawObject {
  const pairs = links.map((link) => {
    const [name, own] = typeof link === 'string' ? [link, {}] : link;
    return { ends: name.split('-'), ...own };
  });
  const routers = [...new Set(pairs.flatMap(({ ends }) => ends))].map((name) => {
    const layers = [isSubject(name) ? subject : { ospf: PROMPT }, settings[name[0]], settings[name]] as (
      { ospf?: RawObject } | undefined
    )[];
    const keys = Object.assign({}, ...layers.map((layer) => layer?.ospf)) as RawObject;
    return Object.assign({ name }, ...layers, { ospf: keys }) as RawObject;
  });
  return {
    topology: { routers, links: pairs },
    defaults: { router: { ospf: { ...TIMERS, ...ospf } } },
    events,
    sampleInterval: `${ROW_MS}ms`,
    startTimeout: '2m',
    ...(seconds === undefined ? { timeout: '2m' } : { duration: `${seconds}s` }),
  };
}

async function packetsIn(files: string[], names: Map<number, string>, result: RunResult): Promise<Packet[]> {
  const { releasedAt } = result.environment;
  const zeroMs = (releasedAt ? Date.parse(String(releasedAt)) : 0) + 1000 * (result.timeZeroSeconds ?? 0);
  const packets: Packet[] = [];
  await readCaptures(openSources(files), {
    packet(_, { atMs }, bytes) {
      const from = names.get(packetRouterId(bytes)) ?? '';
      if (atMs >= zeroMs) packets.push({ atMs: atMs - zeroMs, from, bytes: Buffer.from(bytes) });
      return true;
    },
  });
  return packets;
}

export async function runTrial(trial: Trial, subject: Subject): Promise<Outcome> {
  const { runtime, router, trust, signal } = subject;
  const { plan } = loadScenarioObject(scenarioOf(trial, router), { trust });
  const folder = trial.capture ? mkdtempSync(join(tmpdir(), 'stormlab-calibrate-')) : null;
  try {
    const captureFiles = folder === null ? null : plan.links.map((_, index) => join(folder, `${index}.pcap`));
    const rows: TimelineRow[] = [];
    const { result } = await runPlan(plan, {
      runtime,
      signal,
      captureFiles,
      onRow: (row) => rows.push(row),
      stopEarly: (row) => (trial.stopEarly?.(row) ? 'It has been measured.' : null),
    });
    signal?.throwIfAborted();
    if (result.status === 'error' || result.timeZeroSeconds === null || result.endedBy === 'timeout') {
      const reason = result.message ?? 'the network did not converge within two minutes.';
      throw new MachineError(`The trial of ${trial.name} failed: ${reason}`);
    }
    subject.ran?.(result);
    const names = new Map(plan.routers.map(({ name, config }) => [config.routerId, name]));
    return { result, rows, packets: captureFiles ? await packetsIn(captureFiles, names, result) : [] };
  } finally {
    if (folder !== null) rmSync(folder, { recursive: true, force: true });
  }
}

/** As `Promise.all`, but it rejects only once every trial has taken its network down. */
export async function allOf<Results extends readonly unknown[]>(work: {
  [Index in keyof Results]: Promise<Results[Index]>;
}): Promise<Results> {
  await Promise.allSettled(work);
  return (await Promise.all(work)) as Results;
}
