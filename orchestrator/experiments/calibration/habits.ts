/** A daemon's timers and limits, each read from its packets or its routes in a trial of its own. */

import {
  lsaAdvertisingRouter,
  lsaId,
  lsaSequence,
  lsaType,
  packetType,
} from '../../../router-image/ospf/wire/fields.js';
import { EXTERNAL_LSA, ROUTER_LSA } from '../../../router-image/ospf/wire/lsa.js';
import {
  ACK,
  HELLO,
  lsaOffsets,
  readHello,
  readLsaHeaders,
  UPDATE,
} from '../../../router-image/ospf/wire/packet.js';
import { DEFAULT_SETTINGS } from '../../../router-image/ospf/settings.js';
import type { RawObject } from '../../schema/raw.js';
import { batchesAndQueue, originationBatch } from './queue.js';
import { allOf, ASBR, inject, mean, ROW_MS, runTrial, seen, type Packet, type Subject } from './trial.js';

/** A shorter wait cannot be told from the host's scheduling. */
const NEGLIGIBLE_MS = 100;

const wait = (ms: number): string => `${Math.round(ms / 10) * 10}ms`;
const at = (ms: number): string => `${ms}ms`;

/** The times at which a router sent each instance of that type of LSA. */
function sendings(packets: Packet[], router: string, type: number): Map<string, number[]> {
  const times = new Map<string, number[]>();
  for (const { atMs, from, bytes } of packets) {
    if (from !== router || packetType(bytes) !== UPDATE) continue;
    for (const offset of lsaOffsets(bytes).filter((each) => lsaType(bytes, each) === type)) {
      const key = [lsaId, lsaAdvertisingRouter, lsaSequence].map((field) => field(bytes, offset)).join();
      times.set(key, [...(times.get(key) ?? []), atMs]);
    }
  }
  return times;
}

/** A slow stream of LSAs passes through it. */
async function acknowledgingAndPacing(subject: Subject): Promise<RawObject> {
  const { packets } = await runTrial(
    {
      name: 'acknowledgements',
      links: ['o1-p', 'p-o2'],
      settings: { o1: ASBR },
      events: [inject('o1', 70, { at: '1s', rate: '7/s' })],
      seconds: 15,
      capture: true,
    },
    subject,
  );
  const sent = sendings(packets, 'o1', EXTERNAL_LSA);
  const sinceSent = (key: string, atMs: number): number[] =>
    (sent.get(key) ?? []).slice(0, 1).map((ms) => atMs - ms);
  const ackDelays = packets
    .filter(({ from, bytes }) => from === 'p' && packetType(bytes) === ACK)
    .map(({ atMs, bytes }) =>
      readLsaHeaders(bytes).flatMap(({ id, advertisingRouter, sequence }) =>
        sinceSent([id, advertisingRouter, sequence].join(), atMs),
      ),
    )
    .flatMap((delays) => (delays.length > 0 ? Math.max(...delays) : []))
    .sort((a, b) => a - b);
  const passedOn = [...sendings(packets, 'p', EXTERNAL_LSA)].flatMap(([key, [atMs]]) => sinceSent(key, atMs));
  // The host can only lengthen a wait.
  const pacingMs = Math.min(...seen(passedOn, 'flooding'));
  return {
    ackDelay: wait(seen(ackDelays, 'an acknowledgement')[ackDelays.length >> 1]),
    ...(pacingMs >= 5 && { floodPacing: at(Math.round(pacingMs)) }),
  };
}

/** The times from another router's change of cost to the subject's last change of route. */
async function routingDelaysMs(subject: Subject, externals: number): Promise<number[]> {
  // The eighths of a second spread the changes evenly over any timer that runs once a second.
  const apartMs = 2125;
  const times = Array.from({ length: 8 }, (_, turn) => 1000 + turn * apartMs);
  const { rows } = await runTrial(
    {
      name: 'route calculation',
      links: ['p-o1', 'o1-o2', ['p-o2', { cost: 30 }]],
      settings: { o2: { externals } },
      events: times.map((ms, turn) => ({
        at: at(ms),
        type: 'link-change',
        links: ['o1-o2'],
        from: 'o1',
        cost: turn % 2 === 0 ? 35 : 10,
      })),
      seconds: 1 + (8 * apartMs) / 1000,
    },
    subject,
  );
  const changes = rows.filter((row, index) => index > 0 && row.routeChanges !== rows[index - 1].routeChanges);
  const delays = times.flatMap((ms) => {
    const last = changes.findLast(({ seconds }) => seconds * 1000 >= ms && seconds * 1000 < ms + apartMs);
    return last ? last.seconds * 1000 - ms - ROW_MS / 2 : [];
  });
  return seen(delays, 'a change of route').sort((a, b) => a - b);
}

async function routing(subject: Subject): Promise<RawObject> {
  const [plain, withExternals] = await allOf([routingDelaysMs(subject, 0), routingDelaysMs(subject, 1)]);
  const [spfMs, withExternalsMs] = [mean(plain), mean(withExternals)];
  // Where each router waits for its own tick, the network waits for the latest. The longest of all may be the host's.
  const longest = wait(plain.at(-2) ?? spfMs);
  const throttle = { start: longest, increment: longest, max: longest };
  return {
    ...(spfMs > NEGLIGIBLE_MS && { spfThrottle: throttle }),
    ...(withExternalsMs - spfMs > 2 * NEGLIGIBLE_MS && { externalDelay: wait(withExternalsMs - spfMs) }),
  };
}

/** Its own cost changes four times after a rest, and once more soon after. */
async function originating(subject: Subject, pacing: Promise<RawObject>): Promise<RawObject> {
  const rested = [1000, 7250, 13_500, 19_750];
  const soonMs = 1500;
  const times = [...rested, rested[3] + soonMs];
  const { packets } = await runTrial(
    {
      name: 'origination',
      links: ['p-o'],
      events: times.map((ms, turn) => ({
        at: at(ms),
        type: 'link-change',
        links: 'all',
        from: 'p',
        cost: 11 + turn,
      })),
      seconds: 28,
      capture: true,
    },
    subject,
  );
  const sent = [...sendings(packets, 'p', ROUTER_LSA).values()].map(([atMs]) => atMs);
  const firsts = times.flatMap(
    (ms) =>
      seen(
        sent.filter((atMs) => atMs >= ms - 5),
        'a new router-LSA',
      )[0],
  );
  const pacingMs = parseFloat(String((await pacing).floodPacing ?? 0));
  const delayMs = mean(rested.map((ms, turn) => firsts[turn] - ms)) - pacingMs;
  const isHeld = firsts[4] - times[4] > 2 * delayMs + 5 * NEGLIGIBLE_MS;
  return {
    ...(delayMs > NEGLIGIBLE_MS && { originationDelay: wait(delayMs) }),
    minLsInterval: isHeld ? wait(firsts[4] - firsts[3]) : '0s',
  };
}

/** Nothing that it sends is acknowledged. */
async function retransmitting(subject: Subject): Promise<RawObject> {
  const intervalMs = DEFAULT_SETTINGS.retransmitIntervalMs;
  const batches = [1, 2, 3, 4, 5].map((second) => inject('p', 200, { at: `${second}s` }));
  const { packets } = await runTrial(
    {
      name: 'retransmission',
      links: ['p-o'],
      settings: { p: ASBR },
      events: [{ at: '0s', type: 'link-down', links: 'all', silent: true, from: 'o' }, ...batches],
      seconds: 18,
      capture: true,
    },
    subject,
  );
  const all = [...sendings(packets, 'p', EXTERNAL_LSA).values()];
  const resent = seen(
    all.filter((times) => times.length > 1),
    'a retransmission',
  );
  const again = resent.flatMap((times) => times.slice(1));
  const lastRound = again.filter((atMs) => atMs > Math.max(...again) - 0.9 * intervalMs);
  if (resent.length < all.length) {
    const firstRound = again.filter((atMs) => atMs < Math.min(...again) + 0.9 * intervalMs);
    return { retransmitLimit: Math.max(firstRound.length, lastRound.length) };
  }
  const lateMs = mean(resent.map(([first, second]) => second - first)) - intervalMs;
  return lateMs > NEGLIGIBLE_MS ? { retransmitPacing: wait(lateMs) } : {};
}

/** Our Hellos stop matching, so it hears only updates. Its own Hellos show whether it keeps the neighbour. */
async function liveness(subject: Subject): Promise<RawObject> {
  const { packets } = await runTrial(
    {
      name: 'the dead interval',
      links: ['p-o'],
      ospf: { deadInterval: '6s' },
      settings: { o: { ...ASBR, ospf: { anyPacketLiveness: true } } },
      events: [
        { at: '0s', type: 'link-change', links: 'all', from: 'o', ospf: { helloInterval: '2s' } },
        inject('o', 40, { at: '0s', rate: '4/s' }),
      ],
      seconds: 10,
      capture: true,
    },
    subject,
  );
  const hellos = packets.filter(
    ({ atMs, from, bytes }) => atMs > 7000 && from === 'p' && packetType(bytes) === HELLO,
  );
  return readHello(seen(hellos, 'a Hello')[0].bytes).neighbors.length > 0 ? { anyPacketLiveness: true } : {};
}

/** As keys under `ospf`. One that is left out is as the scenario or our default has it. */
export async function measureHabits(subject: Subject, progress: (step: string) => void): Promise<RawObject> {
  progress('Timing acknowledgements, origination, SPF and retransmission');
  const pacing = acknowledgingAndPacing(subject);
  const [batch, ...timers] = await allOf([
    originationBatch(subject),
    pacing,
    routing(subject),
    originating(subject, pacing),
    retransmitting(subject),
    liveness(subject),
  ] as const);
  progress('Filling the input queue');
  return Object.assign({}, ...timers, await batchesAndQueue(subject, batch)) as RawObject;
}
