/** How many packets a daemon lets wait, and how many LSAs it gathers before it sends them. */

import { packetType, updateLsaCount } from '../../../router-image/ospf/wire/fields.js';
import { UPDATE } from '../../../router-image/ospf/wire/packet.js';
import type { RawObject } from '../../schema/raw.js';
import { allOf, ASBR, inject, runTrial, seen, type Packet, type Subject } from './trial.js';

/** The external LSAs that fill an update. */
const FULL = 40;
const BURST = 16_000;
const RESUME_SECONDS = 10;
const UNLIMITED = 1_000_000;

/** The median number of LSAs in the subject's updates. */
function lsasPerUpdate(packets: Packet[]): number {
  const updates = packets.filter(({ from, bytes }) => from === 'p' && packetType(bytes) === UPDATE);
  const counts = seen(updates, 'an update').map(({ bytes }) => updateLsaCount(bytes));
  return counts.sort((a, b) => a - b)[counts.length >> 1];
}

export async function originationBatch(subject: Subject): Promise<number> {
  const events = [inject('p', 2000, { at: '1s' })];
  const trial = { name: 'packing', links: ['p-o'], settings: { p: ASBR }, events, seconds: 7, capture: true };
  return lsasPerUpdate((await runTrial(trial, subject)).packets);
}

/** A burst from each sender meets the subject all but stopped. It then passes what it has kept to another neighbour. */
async function afterBurst(
  subject: Subject,
  senders: string[],
  lsasEach: number,
): Promise<{ kept: number; packets: Packet[] }> {
  const neighbors = senders.length === 1 ? [...senders, 'o'] : senders;
  let last = { seconds: RESUME_SECONDS, changes: 0 };
  const { result, packets } = await runTrial(
    {
      name: 'the input queue',
      links: neighbors.map((name) => `p-${name}`),
      ospf: { deadInterval: '120s' },
      settings: { o: { ...ASBR, ospf: { maxLsasPerUpdate: lsasEach } } },
      events: [
        { at: '0s', type: 'router-change', routers: ['p'], cpu: 0.001 },
        { at: '0s', type: 'router-change', routers: neighbors, ospf: { retransmitInterval: '120s' } },
        ...senders.map((name) => inject(name, BURST, { at: '1s' })),
        { at: `${RESUME_SECONDS}s`, type: 'router-change', routers: ['p'], cpu: null },
      ],
      seconds: 100,
      capture: senders.length === 1,
      stopEarly({ seconds, routeChanges }) {
        if (routeChanges !== last.changes)
          last = { seconds: Math.max(seconds, RESUME_SECONDS), changes: routeChanges ?? 0 };
        return seconds > last.seconds + 4;
      },
    },
    subject,
  );
  const routes = result.byRouter.flatMap(({ name, routeChanges }) => (name === 'p' && routeChanges) || []);
  return { kept: Math.round(seen(routes, 'a route after the burst')[0] / lsasEach), packets };
}

/** The bursts come in packets of the size that the subject's own have, since a socket's room is counted in bytes. */
export async function batchesAndQueue(subject: Subject, batch: number): Promise<RawObject> {
  const lsasEach = Math.min(batch, FULL);
  const [one, two] = await allOf([['o1'], ['o1', 'o2']].map((names) => afterBurst(subject, names, lsasEach)));
  const floodBatch = Math.round(lsasPerUpdate(one.packets) / lsasEach);
  const batches = { ...(batch < FULL && { originationBatch: batch }), ...(floodBatch > 1 && { floodBatch }) };
  if (two.kept >= (2 * BURST) / lsasEach) return { ...batches, inputQueue: UNLIMITED };
  // What it handled during the burst can only have added to these.
  if (two.kept < 1.5 * one.kept) return { ...batches, inputQueue: Math.min(one.kept, two.kept) };
  return { ...batches, interfaceQueue: Math.min(one.kept, Math.round(two.kept / 2)), inputQueue: UNLIMITED };
}
