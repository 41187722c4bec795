/** Warns where a scenario would meet one of a peer's known faults. */

import type { PrefixRange } from '../../../router-image/ospf/address.js';
import type { ExternalRange, RouterConfig } from '../../../router-image/ospf/config.js';
import type { LayoutRouter, Layout } from '../layout.js';
import type { Network } from '../../model/network.js';
import type { KnownFaults, Message } from '../../model/router-kinds/definition.js';
import { ROUTER_KIND_NAMES, ROUTER_KINDS } from '../../model/router-kinds/index.js';
import type { Problems } from '../../schema/problems.js';

const faultsOf = ({ settings }: LayoutRouter): KnownFaults | undefined =>
  ROUTER_KINDS[settings.kind].peer?.knownFaults;

function warn(router: LayoutRouter, faults: Message[], problems: Problems): void {
  for (const fault of faults) {
    if (fault)
      problems.warn(
        router.pathOf('kind'),
        `${fault}. Where that shows, the network never counts as converged.`,
      );
  }
}

export function warnOfKnownFaults(
  layout: Layout,
  router: LayoutRouter,
  config: RouterConfig,
  problems: Problems,
): void {
  const faults = faultsOf(router);
  warn(router, faults?.config?.(config) ?? [], problems);
  for (const { ends, area } of layout.virtualLinks.filter(({ ends }) => ends.includes(router))) {
    const farTypes = ends[ends[0] === router ? 1 : 0].ends
      .filter(({ settings }) => settings.area === area)
      .map(({ type }) => type);
    warn(router, [faults?.virtualLink?.(farTypes) ?? false], problems);
  }
}

/** For externals that `origin` advertises: the faults of each ABR that may translate them out of an NSSA. */
export function warnOfTranslation(
  layout: Layout,
  network: Network,
  origin: LayoutRouter,
  ranges: ExternalRange[],
  problems: Problems,
): void {
  const areasOf = ({ index }: LayoutRouter): RouterConfig['areas'] => network.routers[index].config.areas;
  const nssas = areasOf(origin).filter(({ type }) => type.includes('nssa'));
  if (ranges.length === 0 || nssas.length === 0) return;
  for (const router of layout.routers) {
    const translation = faultsOf(router)?.translation;
    if (router === origin || !translation || areasOf(router).length < 2) continue;
    if (areasOf(router).some(({ id }) => nssas.some((nssa) => nssa.id === id)))
      warn(router, translation(ranges), problems);
  }
}

/** For prefixes that any router advertises. The warning is placed at the first router of each kind. */
export function warnOfPrefixes(layout: Layout, ranges: PrefixRange[], problems: Problems): void {
  for (const kind of ROUTER_KIND_NAMES) {
    const fault = ROUTER_KINDS[kind].peer?.knownFaults.prefixes?.(ranges);
    const router = fault && layout.routers.find(({ settings }) => settings.kind === kind);
    if (router) warn(router, [fault], problems);
  }
}
