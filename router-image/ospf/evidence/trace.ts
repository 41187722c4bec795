/** Reports each copy of the one LSA that the configuration asks to have traced. */

import type { Neighbor } from '../adjacency/neighbor.js';
import { receiveUpdate } from '../flooding/receive.js';
import type { ReceiveContext } from '../flooding/receive.js';
import { lsaAdvertisingRouter, lsaId, lsaSequence, lsaType } from '../wire/fields.js';
import { MAX_AGE, ageAt } from '../wire/lsa.js';
import { lsaOffsets } from '../wire/packet.js';
import type { LsaKey } from '../wire/packet.js';

/** Does what `receiveUpdate` does, and tells the host what became of that LSA, if the update has it. */
export function receiveTracedUpdate(
  context: ReceiveContext,
  from: Neighbor,
  { bytes, atMs: arrivedMs }: { bytes: Buffer; atMs: number },
  { type, id, advertisingRouter }: LsaKey,
): void {
  const at = lsaOffsets(bytes).find(
    (each) =>
      lsaType(bytes, each) === type &&
      lsaId(bytes, each) === id &&
      lsaAdvertisingRouter(bytes, each) === advertisingRouter,
  );
  if (at === undefined) return receiveUpdate(context, from, bytes);
  const [sequence, flushed] = [lsaSequence(bytes, at), ageAt(bytes, at) === MAX_AGE];
  const isHeld = (): boolean => {
    const held = from.iface.storeFor(type)?.lsas.get(type, id, advertisingRouter);
    return held?.sequence === sequence && held.flushed === flushed;
  };
  const wasHeld = isHeld();
  receiveUpdate(context, from, bytes);
  context.host.event({
    atMs: context.nowMs,
    type: 'lsa-copy',
    interface: from.iface.index,
    neighborId: from.id,
    arrivedMs,
    sequence,
    flushed,
    outcome: wasHeld ? 'duplicate' : isHeld() ? 'installed' : 'discarded',
  });
}
