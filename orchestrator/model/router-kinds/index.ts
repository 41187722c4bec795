import type { RouterCommand } from '../../../router-image/ospf/commands.js';
import { bird } from './kinds/bird.js';
import type { PeerDefinition, Report, RouterKindDefinition } from './definition.js';
import { frr } from './kinds/frr.js';
import { stormlab } from './kinds/stormlab.js';

/** By the name that a scenario gives as `kind`. */
export const ROUTER_KINDS = { stormlab, frr, bird } satisfies Record<string, RouterKindDefinition>;

export type RouterKind = keyof typeof ROUTER_KINDS;
export type PeerKind = {
  [Kind in RouterKind]: (typeof ROUTER_KINDS)[Kind] extends PeerDefinition ? Kind : never;
}[RouterKind];

export const ROUTER_KIND_NAMES = Object.keys(ROUTER_KINDS) as RouterKind[];

export const isPeer = (kind: RouterKind): kind is PeerKind => ROUTER_KINDS[kind].peer !== null;

export const reports = (kind: RouterKind, report: Report): boolean =>
  ROUTER_KINDS[kind].reports.includes(report);

export const takesCommand = (kind: RouterKind, command: RouterCommand['type']): boolean =>
  ROUTER_KINDS[kind].commands.includes(command);

/** For a message: the kinds that pass a test, such as `"frr" or "bird"`. */
export function kindsThat(test: (kind: RouterKind) => boolean): string {
  return ROUTER_KIND_NAMES.filter(test)
    .map((kind) => `"${kind}"`)
    .join(' or ');
}
