import { packetRouterId } from '../wire/fields.js';
import { readExtendedOptions } from '../wire/lls.js';
import { OPTION } from '../wire/lsa.js';
import { readHello } from '../wire/packet.js';
import type { Hello } from '../wire/packet.js';
import type { Arrival } from './admission.js';
import type { Interface, InterfaceContext } from './interface.js';
import { Neighbor } from './neighbor.js';
import { deadSeconds, helloSeconds, sendHello } from './send-hello.js';
import type { MismatchCause } from './structures.js';

function disagreement(iface: Interface, hello: Hello): MismatchCause | null {
  if (iface.isShared && hello.mask !== iface.mask) return 'mask';
  if (hello.helloSeconds !== helloSeconds(iface.settings)) return 'hello-interval';
  if (hello.deadSeconds !== deadSeconds(iface.settings)) return 'dead-interval';
  return (hello.options & (OPTION.external | OPTION.nssa)) === iface.options ? null : 'area-type';
}

function noteRoles(iface: Interface, neighbor: Neighbor, hello: Hello): void {
  const { address } = neighbor;
  const claimsDesignated = hello.designated === address;
  const claimsBackup = hello.backup === address;
  const changed =
    hello.priority !== neighbor.priority ||
    claimsDesignated !== (neighbor.designated === address) ||
    claimsBackup !== (neighbor.backup === address);
  neighbor.priority = hello.priority;
  neighbor.designated = hello.designated;
  neighbor.backup = hello.backup;
  if (!neighbor.atLeast('2-Way')) return;
  // Roles remembered from before a restart need no more waiting once the LAN has confirmed them.
  const confirms =
    hello.designated === iface.designated && (claimsDesignated || hello.designated === iface.address);
  const endsWait = claimsBackup || (claimsDesignated && hello.backup === 0) || confirms;
  if (iface.state === 'Waiting' && endsWait) iface.handle('BackupSeen');
  else if (changed) iface.handle('NeighborChange');
}

/** RFC 2328 §10.5. */
export function receiveHello(
  context: InterfaceContext,
  iface: Interface,
  { source, bytes, atMs }: Arrival,
): void {
  const hello = readHello(bytes);
  const cause = disagreement(iface, hello);
  if (cause) return void iface.mismatch(source, cause);
  const routerId = packetRouterId(bytes);
  let neighbor = iface.neighborAt(source);
  if (neighbor?.id !== routerId) {
    neighbor?.handle('NewRouterId');
    neighbor = new Neighbor(context, iface, routerId, source);
  }
  if (!iface.isShared) neighbor.address = source;
  neighbor.heard();
  neighbor.handle('HelloReceived');

  const listsUs = hello.neighbors.includes(context.routerId);
  const extendedOptions = hello.options & OPTION.lls ? readExtendedOptions(bytes, iface.authenticator) : 0;
  for (const hook of context.hooks.helloReceived) hook(neighbor, atMs, extendedOptions);
  if (neighbor.resync.helloReceived(extendedOptions, listsUs)) sendHello(context, iface, neighbor);
  // What a restarting neighbour says of the link is not yet to be believed (RFC 3623 §3, RFC 4812 §2.2).
  if (neighbor.helped || neighbor.resync.awaited) return;
  neighbor.handle(listsUs ? '2-WayReceived' : '1-WayReceived');
  noteRoles(iface, neighbor, hello);
}
