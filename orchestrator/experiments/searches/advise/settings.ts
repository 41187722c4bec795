/** The settings that `advise` may change, and the values that it tries for each. */

import type { OspfSettings } from '../../../../router-image/ospf/settings.js';
import type { Plan } from '../../../model/plan.js';
import { formatDuration } from '../../../schema/fields/quantities.js';
import type { RawObject } from '../../../schema/raw.js';

export interface Setting {
  /** Its key under `ospf`. No remedy has two settings of one key. */
  key: string;
  /** Keys under `ospf`, the mildest first. */
  values: RawObject[];
  /** Both ends of a link must agree on it, so it goes on links and not on routers. */
  ofLinks?: true;
  /** What it costs that a quiet network does not show. */
  caveat?: string;
}

const one = (key: string, ...values: unknown[]): Setting => ({
  key,
  values: values.map((value) => ({ [key]: value })),
});
const onLinks = (setting: Setting): Setting => ({ ...setting, ofLinks: true });
const costing = (caveat: string, setting: Setting): Setting => ({ ...setting, caveat });

/** Switches that can do harm as well as good, and so are also tried off. */
const MAY_HARM = ['bfd', 'flapDamping', 'lsaGap', 'adjacencyShedding', 'externalLimit', 'floodPacing'];

const interfacesOf = (plans: readonly Plan[]): OspfSettings[] =>
  plans.flatMap(({ routers }) =>
    routers.flatMap(({ config }) => config.interfaces.map(({ settings }) => settings)),
  );

/** Where it is on already, only one thing about it changes at a time. */
function bfd(plans: readonly Plan[]): Setting[] {
  const now = interfacesOf(plans).find((settings) => settings.bfd)?.bfd;
  const at = (intervalsMs: number[], offloaded: boolean): Setting =>
    onLinks(
      one(
        'bfd',
        ...intervalsMs.map((ms) => ({
          interval: formatDuration(ms),
          ...(now && { multiplier: now.multiplier }),
          ...((now || offloaded) && { offloaded }),
        })),
      ),
    );
  const onLineCard = (intervalsMs: number[]): Setting =>
    costing('BFD must run on a line card.', at(intervalsMs, true));
  const usualMs = [1000, 300, 50];
  if (!now) return [at(usualMs, false), onLineCard(usualMs)];
  return [
    at(
      [3, 10].map((factor) => factor * now.intervalMs),
      now.offloaded,
    ),
    at(
      usualMs.filter((ms) => ms < now.intervalMs),
      now.offloaded,
    ),
    ...(now.offloaded ? [] : [onLineCard([now.intervalMs])]),
  ];
}

function timers(plans: readonly Plan[]): Setting[] {
  const all = interfacesOf(plans);
  if (all.length === 0) return [];
  const least = (values: number[]): number => values.reduce((a, b) => Math.min(a, b));
  const deadMs = least(all.map(({ deadIntervalMs }) => deadIntervalMs));
  const retransmitMs = least(all.map(({ retransmitIntervalMs }) => retransmitIntervalMs));
  const helloMs = -least(all.map(({ helloIntervalMs }) => -helloIntervalMs));
  const times = (ms: number, factors: number[]): string[] => factors.map((each) => formatDuration(ms * each));
  const quicker = [5000, 2000, 1000, 250].filter((ms) => ms < helloMs);
  return [
    onLinks(one('deadInterval', ...times(deadMs, [2, 4, 8, 16]))),
    onLinks({
      key: 'helloInterval',
      values: quicker.map((ms) => ({
        helloInterval: formatDuration(ms),
        deadInterval: formatDuration(4 * ms),
      })),
    }),
    one('retransmitInterval', ...times(retransmitMs, [2, 4])),
    one('retransmitInterval', ...[2000, 1000].filter((ms) => ms < retransmitMs).map(formatDuration)),
  ];
}

export function settingsFor(plans: readonly Plan[]): Setting[] {
  const anywhere = (test: (plan: Plan) => boolean, ...settings: Setting[]): Setting[] =>
    plans.some(test) ? settings : [];
  const hasEvent = (pattern: RegExp) => (plan: Plan) => plan.events.some(({ type }) => pattern.test(type));
  const isOn = (key: string) => (plan: Plan) =>
    interfacesOf([plan]).some((settings) => (key === 'bfd' ? settings.bfd : settings.mechanisms[key]));
  const inputQueue = Math.min(...plans.map(({ routers }) => routers[0].config.settings.inputQueue));
  return [
    one('packetPriority', 'hello', 'hello-ack'),
    one('floodWindow', { min: 12, max: 2000 }, true, { max: 20 }),
    one('retransmitBackoff', true),
    one('lsaGap', true),
    one('adjacencyLimit', true, 1),
    one('anyPacketLiveness', true),
    costing('A failure is noticed later while routers are congested.', one('congestionSignal', true)),
    one('congestionBackoff', true),
    one('floodOrder', true),
    one('floodPacing', true),
    one('incrementalSpf', true),
    one('ackDelay', '50ms'),
    one('maxLsasPerUpdate', null),
    one('inputQueue', 4 * inputQueue, 100 * inputQueue),
    one('spfThrottle', { start: '0s', increment: '10ms', max: '100ms' }),
    one('spfThrottle', { start: '200ms', increment: '1s', max: '10s' }),
    one('minLsInterval', '2s'),
    { key: 'minLsInterval', values: [{ minLsInterval: '200ms', minLsArrival: '100ms' }] },
    one('minLsArrival', '0s'),
    ...timers(plans),
    ...bfd(plans),
    costing('A failure is noticed later while routers are congested.', one('adjacencyBreakInterval', true)),
    costing('A link that has flapped stays out of use for up to 2 minutes.', one('flapDamping', true)),
    ...anywhere(
      ({ links }) =>
        links.some(({ ends }) => ends.some(({ impairment }) => impairment.bitsPerSecond !== null)),
      one('marking', true),
      one('controlRateLimit', { share: '75%' }, true),
    ),
    ...anywhere(
      ({ links }) =>
        new Set(
          links.map(({ ends }) =>
            ends
              .map(({ router }) => router)
              .sort()
              .join(),
          ),
        ).size < links.length,
      one('parallelLinkFlooding', true),
    ),
    ...anywhere(
      hasEvent(/router-down|restart|database-loss|flap/),
      one('databaseBackup', true),
      one('outOfBandResync', true),
    ),
    ...anywhere(hasEvent(/router-id-change/), one('gradualFlush', true)),
    ...anywhere(
      ({ durationMs }) => durationMs !== null,
      one('refresh', 'group'),
      one('floodReduction', true),
    ),
    ...anywhere(
      hasEvent(/inject-externals/),
      costing(
        'A router leaves out the external routes beyond the limit.',
        one('redistributionLimit', ...limitsAbove(plans)),
      ),
    ),
    ...MAY_HARM.flatMap((key) =>
      anywhere(isOn(key), key === 'bfd' ? onLinks(one(key, false)) : one(key, false)),
    ),
    ...plans[0].plugins.flatMap(({ keys }) => keys.map((key) => one(key, true))),
  ].filter(({ values }) => values.length > 0);
}

/** Round limits that leave every router the externals that it starts with, the highest first. */
function limitsAbove(plans: readonly Plan[]): number[] {
  const own = plans.flatMap(({ routers }) =>
    routers.map(({ config }) => config.externals.reduce((sum, { count }) => sum + count, 0)),
  );
  const most = own.reduce((a, b) => Math.max(a, b), 0);
  return [100_000, 10_000, 1000, 300, 100, 10].filter((limit) => limit >= most);
}
