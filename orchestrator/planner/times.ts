/** How long a run may last, and how often it is sampled. */

import { settingOf } from '../../router-image/mechanisms/define.js';
import { databaseLimit } from '../../router-image/mechanisms/database-limit.js';
import { flapDamping } from '../../router-image/mechanisms/flap-damping.js';
import { gradualFlush } from '../../router-image/mechanisms/gradual-flush.js';
import { lsaThrottle } from '../../router-image/mechanisms/lsa-throttle.js';
import type { RouterConfig } from '../../router-image/ospf/config.js';
import type { OspfSettings } from '../../router-image/ospf/settings.js';
import { countPrefixes } from '../../router-image/prefix-ranges.js';
import { formatDuration } from '../schema/fields/quantities.js';
import type { Scenario } from './scenario-format.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import { Network } from '../model/network.js';
import type { Action, Plan } from '../model/plan.js';
import type { Problems } from '../schema/problems.js';

const TIMEOUT_MARGIN_MS = 600_000;
/** What is left for the routers' work, however long their timers are. */
const LEAST_WORKING_MS = 300_000;
const MOST_SAMPLES = 20_000;
const SAMPLE_INTERVALS_MS = [250, 1000, 5000, 15_000, 60_000, 300_000, 1_800_000];

type Planned = Pick<Plan, 'routers' | 'links' | 'actions'>;

/**
 * The most LSAs that a router originates: its externals, a TE LSA and a network-LSA for each interface, and
 * an ABR's summaries.
 */
function ownLsas({ externals, interfaces, areas }: RouterConfig, { routers, links }: Network): number {
  const everyPrefix = (): number =>
    routers.reduce((sum, { config }) => sum + countPrefixes(config.stubs), links.length);
  const summaries = areas.length > 1 ? (areas.length - 1) * everyPrefix() : 0;
  return areas.length * (1 + countPrefixes(externals)) + 2 * interfaces.length + summaries;
}

/** How long a router goes on with an action by itself. `network` is as it was before. */
function lastingMs(action: Action, network: Network): number {
  if (action.type !== 'command') return 0;
  const { command } = action;
  const { config } = network.routers[action.router];
  if (command.type === 'refresh') return command.windowMs;
  if (command.type !== 'reconfigure' || command.config.routerId === config.routerId) return 0;
  const flush = settingOf(gradualFlush, command.config.settings);
  return flush ? (1000 * ownLsas(config, network)) / flush.rate : 0;
}

function endOfEffectsMs(planned: Planned): number {
  const network = new Network(planned);
  let endMs = 0;
  for (const { atMs, action } of planned.actions) {
    endMs = Math.max(endMs, atMs + lastingMs(action, network));
    network.apply(action);
  }
  return endMs;
}

/** The waits that can follow one change, one after the other. */
function waitsMs(settings: OspfSettings, graceful: boolean): number[] {
  const { spfThrottle, gracefulRestart } = settings;
  const throttle = settingOf(lsaThrottle, settings);
  const limit = settingOf(databaseLimit, settings);
  return [
    // Once for a failure to be noticed or an election held, and once for the run to see that all stays quiet.
    2 * settings.deadIntervalMs,
    settingOf(flapDamping, settings)?.maxMs ?? 0,
    limit ? (limit.ignoreCount + 1) * (limit.afterMs + limit.ignoreTimeMs + settings.deadIntervalMs) : 0,
    graceful ? (gracefulRestart?.periodMs ?? 0) : 0,
    throttle ? Math.max(throttle.startMs, throttle.maxMs) : settings.minLsIntervalMs,
    settings.minLsArrivalMs + settings.retransmitIntervalMs,
    'startMs' in spfThrottle
      ? Math.max(spfThrottle.startMs, spfThrottle.maxMs)
      : Math.max(spfThrottle.initialMs, spfThrottle.shortMs, spfThrottle.longMs),
  ];
}

/** For how long the network's own timers can keep it from settling, with the longest of each kind. */
function timersMs({ routers, actions }: Planned): number {
  const configs = routers.map(({ config }) => config);
  let graceful = false;
  for (const { action } of actions) {
    if (action.type === 'start') configs.push(action.config);
    if (action.type !== 'command') continue;
    if (action.command.type === 'reconfigure') configs.push(action.command.config);
    graceful ||= action.command.type === 'prepare-restart';
  }
  const distinct = new Set<OspfSettings>();
  for (const config of new Set(configs)) {
    for (const { settings } of [config, ...config.interfaces, ...config.virtualLinks]) distinct.add(settings);
  }
  const longest: number[] = [];
  for (const settings of distinct)
    waitsMs(settings, graceful).forEach((ms, kind) => (longest[kind] = Math.max(longest[kind] ?? 0, ms)));
  return longest.reduce((sum, ms) => sum + ms, 0);
}

function defaultTimeoutMs(planned: Planned, lastEventMs: number): number {
  const patienceMs = Math.max(TIMEOUT_MARGIN_MS, timersMs(planned) + LEAST_WORKING_MS);
  const endMs = Math.max(endOfEffectsMs(planned), lastEventMs) + patienceMs;
  return Math.min(Math.ceil(endMs / 1000) * 1000, LIMITS.timeMs);
}

export function planTimes(
  scenario: Scenario,
  planned: Planned & Pick<Plan, 'events'>,
  problems: Problems,
): Pick<Plan, 'timeoutMs' | 'durationMs' | 'startTimeoutMs' | 'sampleIntervalMs'> {
  const { durationMs, startTimeoutMs } = scenario;
  const { routers, actions, events } = planned;
  // An event that finds nothing to do has no action, but the run still waits for its time.
  const lastEventMs = events.reduce((last, { atMs }) => Math.max(last, atMs), 0);
  const timeoutMs = scenario.timeoutMs ?? durationMs ?? defaultTimeoutMs(planned, lastEventMs);
  const [key, endMs] = durationMs === null ? ['timeout', timeoutMs] : ['duration', durationMs];
  const ending = `but the "${key}" ends the run at ${formatDuration(endMs)}.`;
  const late = actions.find(({ atMs }) => atMs > endMs);
  if (late)
    problems.warn(['events', late.event], `this acts at ${formatDuration(Math.ceil(late.atMs))}, ${ending}`);
  for (const { atMs, action, event } of late || durationMs !== null ? [] : actions) {
    if (action.type !== 'command' || action.command.type !== 'refresh') continue;
    const untilMs = Math.ceil(atMs + action.command.windowMs);
    if (untilMs > endMs)
      problems.warn(['events', event], `this goes on until ${formatDuration(untilMs)}, ${ending}`);
  }
  const finestMs = Math.max(
    routers.length > 200 ? 1000 : 0,
    (durationMs ?? actions.at(-1)?.atMs ?? 0) / MOST_SAMPLES,
    endMs / LIMITS.samples,
  );
  const sampleIntervalMs =
    scenario.sampleIntervalMs ?? SAMPLE_INTERVALS_MS.find((ms) => ms >= finestMs) ?? 3_600_000;
  if (endMs / sampleIntervalMs > LIMITS.samples) {
    const message = `a run of ${formatDuration(endMs)} could take over ${formatCount(LIMITS.samples)} samples. Lengthen "sampleInterval", or shorten the run.`;
    problems.error(['sampleInterval'], message);
  }
  return { timeoutMs, durationMs, startTimeoutMs, sampleIntervalMs };
}
