/** Every mixed network by name, as a test that takes a runtime. */

import { PROFILES } from '../../orchestrator/format/ospf/profiles.js';
import { bfdSessions } from './bfd.js';
import { discardRoutes } from './discards.js';
import { drill } from './drill.js';
import { FAULTS } from './faults.js';
import { gracefulRestarts } from './graceful.js';
import { countedLosses } from './losses.js';
import {
  areas,
  beyondDrained,
  changes,
  drained,
  edgeKeys,
  everyKey,
  extremes,
  HMACS,
  keyChanges,
  keys,
  limited,
  mixed,
  multipoint,
  subSecond,
  unnumbered,
  virtualLink,
} from './networks.js';
import { privateState } from './private-state.js';
import { allFrrThreshold } from './threshold.js';
import { FRR_HAS_HMAC, FRR_HMACS } from './versions.js';

const storm = (scenario) => async (t, runtime) => (await drill(t, runtime, scenario)).storm();
const each = (list, nameOf, testOf) => Object.fromEntries(list.map((item) => [nameOf(item), testOf(item)]));

async function redistributionLimit(t, runtime) {
  const { lab, index, plan, act, converges } = await drill(t, runtime, limited());
  const offered = [];
  for (const atMs of new Set(plan.actions.map((each) => each.atMs))) {
    await act(...plan.actions.filter((each) => each.atMs === atMs).map(({ action }) => action));
    await converges(`it converges after the event at ${atMs} ms`);
    const counted = await lab.exec(index('b'), ['birdc', 'show route where source = RTS_STATIC count']);
    offered.push(Number(/(\d+) of \d+ routes/.exec(counted.stdout)?.[1] ?? 0));
  }
  t.same(offered, [1001, 501, 0, 501, 501, 501, 501], 'BIRD holds every route, so its own limit blocks them');
}

const PEERS = ['f', 'b'];
const HMACS_OF = { f: FRR_HMACS, b: HMACS };

export const CASES = {
  ...each(
    Object.keys(PROFILES),
    (profile) => `a storm under ${profile}`,
    (profile) => storm(mixed(profile)),
  ),
  ...each(
    ['o', ...PEERS],
    (letter) => `areas bordered by ${letter}`,
    (letter) => storm(areas(letter)),
  ),
  ...each(
    ['of', 'fo', 'ob', 'bo'],
    (ends) => `a virtual link ${ends}`,
    (ends) => storm(virtualLink(...ends)),
  ),
  ...each(
    PEERS,
    (letter) => `changes to ${letter}`,
    (letter) => storm(changes(letter)),
  ),
  ...each(
    PEERS,
    (letter) => `extreme values with ${letter}`,
    (letter) => storm(extremes(letter)),
  ),
  ...each(
    PEERS,
    (letter) => `keys with ${letter}`,
    (letter) => storm(keys(letter, edgeKeys(HMACS_OF[letter]))),
  ),
  ...each(
    PEERS,
    (letter) => `discard routes of ${letter}`,
    (letter) => (t, runtime) => discardRoutes(t, runtime, letter),
  ),
  ...each(
    PEERS,
    (letter) => `graceful restarts with ${letter}`,
    (letter) => (t, runtime) => gracefulRestarts(t, runtime, letter),
  ),
  ...(FRR_HAS_HMAC && { 'changes of key': storm(keyChanges()) }),
  'point-to-multipoint with f': storm(multipoint()),
  'sub-second Hellos with f': storm(subSecond()),
  'unnumbered links': storm(unnumbered()),
  'BFD sessions': bfdSessions,
  ...each(
    PEERS,
    (letter) => `draining ${letter}`,
    (letter) => storm(drained(letter)),
  ),
  ...each(
    PEERS,
    (letter) => `${letter} beyond a drained router`,
    (letter) => storm(beyondDrained(letter)),
  ),
  'a redistribution limit with b': redistributionLimit,
  'a threshold of an all-FRR network': allFrrThreshold,
  'private state': privateState,
};

/** These try the daemons, and would show nothing more in a second runtime. */
export const DAEMON_CASES = {
  ...each(
    PEERS.flatMap((letter) => ['simple', 'md5', ...HMACS_OF[letter]].map((type) => [letter, type])),
    ([letter, type]) => `every length of ${type} key with ${letter}`,
    ([letter, type]) => storm(keys(letter, everyKey(type))),
  ),
  ...each(
    PEERS,
    (letter) => `adjacency losses beside ${letter}`,
    (letter) => (t, runtime) => countedLosses(t, runtime, letter),
  ),
  ...FAULTS,
};
