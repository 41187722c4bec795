import type { MetricName } from '../../orchestrator/model/metrics.js';

export interface Trial {
  key: string;
  /** Under scenarios/mechanisms. */
  scenario: string;
  /** What it is meant to lower, and what it may raise. */
  gain: MetricName;
  cost: MetricName;
  /** As JSON; false and true unless given. */
  off?: string;
  on?: string;
  /** Other `ospf` keys for both runs, and further settings for the one with the switch on. */
  with?: Record<string, string>;
  whenOn?: string[];
}

/** As for `--set`: the trial with its switch on, or off. */
export function setsOfTrial(trial: Trial, on: boolean): string[] {
  const value = on ? (trial.on ?? 'true') : (trial.off ?? 'false');
  const keys = Object.entries({ ...trial.with, ...(value !== 'false' && { [trial.key]: value }) });
  return [
    ...keys.map(([key, text]) => `defaults.router.ospf.${key}=${text}`),
    ...((on && trial.whenOn) || []),
  ];
}

const time = 'convergenceSeconds';
const NO_SPF_DELAY = '{"increment":"0s","max":"0s"}';

export const TRIALS: Trial[] = [
  { key: 'packetPriority', scenario: 'overload', gain: 'adjacencyLosses', cost: time },
  { key: 'anyPacketLiveness', scenario: 'overload', gain: 'adjacencyLosses', cost: time },
  { key: 'retransmitBackoff', scenario: 'weak-router', gain: 'retransmissions', cost: time },
  { key: 'lsaGap', scenario: 'overload', gain: 'adjacencyLosses', cost: time },
  { key: 'adjacencyLimit', scenario: 'hub-restart', gain: 'lsasReceived', cost: time },
  { key: 'marking', scenario: 'slow-link', gain: 'adjacencyLosses', cost: time },
  { key: 'gradualFlush', scenario: 'new-router-id', gain: 'peakDispersion', cost: time },
  { key: 'congestionDetection', scenario: 'weak-router', gain: 'retransmissions', cost: time },
  { key: 'congestionSignal', scenario: 'weak-router', gain: 'retransmissions', cost: time },
  { key: 'floodWindow', scenario: 'overload', gain: 'adjacencyLosses', cost: time },
  {
    key: 'floodOrder',
    scenario: 'slow-link',
    gain: 'cutOffPairSeconds',
    cost: time,
    with: { packetPriority: 'true' },
  },
  {
    key: 'congestionBackoff',
    scenario: 'weak-router',
    with: { maxLsasPerUpdate: '10' },
    gain: 'retransmissions',
    cost: time,
  },
  {
    key: 'adjacencyBreakInterval',
    scenario: 'overload',
    gain: 'adjacencyLosses',
    cost: time,
    with: { congestionDetection: '{"queue":{"low":20,"high":50}}' },
  },
  { key: 'databaseBackup', scenario: 'restart', gain: 'lsasReceived', cost: time },
  { key: 'outOfBandResync', scenario: 'restart', gain: 'routeChanges', cost: time },
  {
    key: 'gracefulRestart',
    scenario: 'restart',
    gain: 'cutOffPairSeconds',
    cost: time,
    whenOn: ['events.0.graceful=true'],
  },
  { key: 'parallelLinkFlooding', scenario: 'parallel-links', gain: 'lsasReceived', cost: time },
  { key: 'controlRateLimit', scenario: 'slow-link', gain: 'adjacencyLosses', cost: time },
  { key: 'adjacencyShedding', scenario: 'dense-mesh', gain: 'retransmissions', cost: 'cutOffPairSeconds' },
  { key: 'flapDamping', scenario: 'flapping-links', gain: 'routeChanges', cost: time },
  {
    key: 'incrementalSpf',
    scenario: 'flapping-links',
    gain: 'spfSeconds',
    cost: time,
    // Only the quicker runs would meet the default hold time, and be fewer for it.
    with: { spfThrottle: NO_SPF_DELAY },
  },
  {
    key: 'spfThrottle',
    scenario: 'flapping-links',
    gain: 'spfRuns',
    cost: 'cutOffPairSeconds',
    off: NO_SPF_DELAY,
    // The default of 50 ms is over before one of this scenario's SPF runs is.
    on: '{"increment":"1s"}',
  },
  { key: 'lsaThrottle', scenario: 'two-changes', gain: time, cost: 'lsasOriginated' },
  { key: 'refresh', scenario: 'quiet-hours', gain: 'packetsSent', cost: 'peakDispersion', on: 'group' },
  { key: 'floodPacing', scenario: 'trickle', gain: 'packetsSent', cost: 'floodingDelayMedianSeconds' },
  { key: 'retransmitPacing', scenario: 'trickle', gain: 'packetsSent', cost: 'floodingDelayP99Seconds' },
  { key: 'floodReduction', scenario: 'quiet-hours', gain: 'lsasOriginated', cost: 'packetsSent' },
  { key: 'externalLimit', scenario: 'overload', gain: 'lsasReceived', cost: time, on: '{"lsas":1000}' },
];
