import { ALL_SPF_ROUTERS } from '../address.js';
import { noteHelloSent } from '../evidence/hello-gaps.js';
import type { InterfaceSettings } from '../settings.js';
import { OPTION } from '../wire/lsa.js';
import type { OutputContext } from '../work/output.js';
import { resyncBits } from './resync.js';
import type { ResyncContext } from './resync.js';
import type { InterfaceData, NeighborData } from './structures.js';

export type HelloContext = OutputContext & ResyncContext;

export const helloSeconds = ({ helloIntervalMs }: InterfaceSettings): number =>
  Math.floor(helloIntervalMs / 1000);
export const deadSeconds = ({ deadIntervalMs }: InterfaceSettings): number =>
  Math.ceil(deadIntervalMs / 1000);

/** RFC 2328 §9.5. `to` is for an answer to one neighbour's restart signal. */
export function sendHello(context: HelloContext, iface: InterfaceData, to: NeighborData | null = null): void {
  const { settings, virtual } = iface;
  if (!to) noteHelloSent(iface, context.nowMs, settings.helloIntervalMs);
  let extendedOptions = resyncBits(context, iface, to === null);
  for (const hook of context.hooks.helloOptions) {
    const bits = hook(iface);
    if (bits !== null) extendedOptions = (extendedOptions ?? 0) | bits;
  }
  context.output.writer.hello({
    mask: virtual || !iface.linkType.isNumbered ? 0 : iface.mask,
    helloSeconds: helloSeconds(settings),
    options: iface.options | (extendedOptions === null ? 0 : OPTION.lls),
    priority: iface.config.priority,
    deadSeconds: deadSeconds(settings),
    designated: iface.designated,
    backup: iface.backup,
    neighbors: iface.neighbors.map(({ id }) => id),
  });
  context.output.send(iface, to?.address ?? virtual?.peerAddress ?? ALL_SPF_ROUTERS, extendedOptions);
}
