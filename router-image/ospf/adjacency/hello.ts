import { ALL_SPF_ROUTERS } from '../address.js';
import { congestionBits, readCongestionBits } from '../congestion/congestion-signal.js';
import { resyncBits } from '../congestion/out-of-band-resync.js';
import type { Core } from '../core.js';
import type { OspfSettings } from '../settings.js';
import { u32 } from '../wire/bytes.js';
import { readExtendedOptions } from '../wire/lls.js';
import { OPTION } from '../wire/lsa.js';
import { readHello } from '../wire/packet.js';
import type { Hello } from '../wire/packet.js';
import type { Arrival } from '../work/input.js';
import type { Interface } from './interface.js';
import { Neighbor } from './neighbor.js';
import { DOWN, INIT, TWO_WAY } from './states.js';

const helloSeconds = ({ helloIntervalMs }: OspfSettings): number => Math.floor(helloIntervalMs / 1000);
const deadSeconds = ({ deadIntervalMs }: OspfSettings): number => Math.ceil(deadIntervalMs / 1000);

/** RFC 2328 §9.5. `to` is for an answer to one neighbour's restart signal. */
export function sendHello(core: Core, iface: Interface, to: Neighbor | null = null): void {
  const { settings, virtual } = iface;
  const resync = resyncBits(core, iface, to === null);
  const congestion = congestionBits(core, iface);
  const extendedOptions = resync === null && congestion === null ? null : (resync ?? 0) | (congestion ?? 0);
  core.output.writer.hello({
    mask: virtual ? 0 : iface.mask,
    helloSeconds: helloSeconds(settings),
    options: iface.options | (extendedOptions === null ? 0 : OPTION.lls),
    priority: iface.config.priority,
    deadSeconds: deadSeconds(settings),
    designated: iface.designated,
    backup: iface.backup,
    neighbors: iface.neighbors.map(({ id }) => id),
  });
  core.output.send(iface, to?.address ?? virtual?.peerAddress ?? ALL_SPF_ROUTERS, extendedOptions);
}

function disagreement(iface: Interface, hello: Hello): Parameters<Interface['mismatch']>[1] | null {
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
  if (neighbor.state < TWO_WAY) return;
  // Roles remembered from before a restart need no more waiting once the LAN has confirmed them.
  const confirms =
    hello.designated === iface.designated && (claimsDesignated || hello.designated === iface.address);
  const endsWait = claimsBackup || (claimsDesignated && hello.backup === 0) || confirms;
  if (iface.state === 'Waiting' && endsWait) iface.backupSeen();
  else if (changed) iface.neighborChanged();
}

/** §10.5. */
export function receiveHello(core: Core, iface: Interface, { source, bytes, atMs }: Arrival): void {
  const hello = readHello(bytes);
  const cause = disagreement(iface, hello);
  if (cause) return void iface.mismatch(source, cause);
  const routerId = u32(bytes, 4);
  let neighbor = iface.neighborAt(source);
  if (neighbor?.id !== routerId) {
    neighbor?.moveTo(DOWN, 'NewRouterId');
    neighbor = new Neighbor(core, iface, routerId, source);
  }
  if (!iface.isShared) neighbor.address = source;
  core.detector.helloArrived(neighbor, atMs);
  neighbor.heard();
  if (neighbor.state === DOWN) neighbor.moveTo(INIT, 'HelloReceived');

  const listsUs = hello.neighbors.includes(core.routerId);
  const extendedOptions = hello.options & OPTION.lls ? readExtendedOptions(bytes, iface.authenticator) : 0;
  readCongestionBits(core, neighbor, extendedOptions);
  if (neighbor.resync.helloReceived(extendedOptions, listsUs)) sendHello(core, iface, neighbor);
  // What a restarting neighbour says of the link is not yet to be believed (RFC 3623 §3, RFC 4812 §2.2).
  if (neighbor.helped || neighbor.resync.awaited) return;
  if (listsUs && neighbor.state === INIT) neighbor.reconsider('2-WayReceived');
  if (!listsUs && neighbor.state >= TWO_WAY) neighbor.moveTo(INIT, '1-WayReceived');
  noteRoles(iface, neighbor, hello);
}
