/** The mechanisms and settings that address each cause of a loss. */

import type { Remedy } from '../../model/losses.js';
import type { Diagnosis } from './diagnose.js';
import type { End, Fall } from './fall.js';

const OSPF = 'defaults.router.ospf';

/** Nothing where the router has it on already, or is of a kind that lacks it. */
function mechanism({ isPeer, settings }: End, key: string, why: string, value = 'true'): Remedy[] {
  return isPeer || Object.hasOwn(settings.mechanisms, key) ? [] : [{ set: `${OSPF}.${key}=${value}`, why }];
}

function longerDeadInterval({ settings }: End): Remedy {
  return {
    set: `${OSPF}.deadInterval=${Math.ceil((4 * settings.deadIntervalMs) / 1000)}s`,
    why: 'A longer silence is borne, and a silent failure is noticed that much later.',
  };
}

function forBfd({ near, far }: Fall): Remedy[] {
  const { bfd } = near.settings;
  if (!bfd) return [];
  const isLossy = [near, far].some(
    ({ impairment }) => impairment && impairment.loss + impairment.corrupt > 0,
  );
  const offload = { set: `${OSPF}.bfd.offloaded=true`, why: "BFD no longer waits for the router's CPU." };
  return [
    ...(bfd.offloaded || near.isPeer || isLossy ? [] : [offload]),
    {
      set: `${OSPF}.bfd.multiplier=${Math.min(4 * bfd.multiplier, 255)}`,
      why: 'More BFD packets may be missed, and a failure is noticed that much later.',
    },
  ];
}

/** The most direct first. */
export function remediesFor(fall: Fall, { cause, inSpf }: Diagnosis): Remedy[] {
  const { near, far } = fall;
  const window = mechanism(far, 'floodWindow', 'Neighbours send no more LSAs than are being acknowledged.');
  const priority = (end: End, why: string): Remedy[] => mechanism(end, 'packetPriority', why, 'hello-ack');
  switch (cause) {
    case 'hellos-queued':
      return [...priority(near, 'Hellos go ahead of the updates.'), ...window, longerDeadInterval(near)];
    case 'hellos-dropped':
      return [...priority(near, 'Hellos get a queue of their own.'), ...window, longerDeadInterval(near)];
    case 'hellos-unsent': {
      const spf = { set: `${OSPF}.incrementalSpf=true`, why: 'Most SPF runs get shorter.' };
      return [...(inSpf && !far.settings.incrementalSpf ? [spf] : []), longerDeadInterval(near)];
    }
    case 'hellos-lost': {
      const isFull = (far.report?.evidence?.unacknowledged?.lsas ?? 0) > 0;
      const forLine = [
        ...mechanism(far, 'marking', "Hellos go ahead of the updates in the line's queue."),
        ...mechanism(far, 'controlRateLimit', "Updates keep within a share of the line's rate."),
      ];
      return [...(isFull ? forLine : []), longerDeadInterval(near)];
    }
    case 'bfd':
      return forBfd(fall);
    case 'exchange-failed':
      return [
        {
          set: null,
          why: 'No mechanism prevents this. Look for duplicated or late packets, with --capture.',
        },
      ];
    case 'shed':
      if (near.report.cause !== 'Shed')
        return [{ set: null, why: "Raise the database's limit, or send fewer LSAs." }];
      return [
        ...window,
        { set: `${OSPF}.adjacencyShedding=false`, why: 'Routers keep their adjacencies, and the load.' },
      ];
    case 'unknown':
      return [];
  }
}
