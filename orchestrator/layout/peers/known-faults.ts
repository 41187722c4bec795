/**
 * Faults of FRR's and BIRD's, for which the verdict would otherwise blame the routers around them. They are in
 * FRR 8.4 and 10.3, and in BIRD 2.0 and 3.1. test/interop/faults.ts reproduces them.
 */

import { addressAt } from '../../../router-image/ospf/address.js';
import type { PrefixRange } from '../../../router-image/ospf/address.js';
import type { ExternalRange, RouterConfig } from '../../../router-image/ospf/config.js';
import type { LayoutRouter, Layout } from '../layout.js';
import type { Network } from '../../model/network.js';
import type { Problems } from '../../schema/problems.js';

const FRR_TRANSLATED_METRIC = 20;

function frrFaults({ areas, virtualLinks }: RouterConfig): (string | false)[] {
  return [
    areas.length > 1 &&
      areas.some(({ type }) => type.includes('totally')) &&
      areas.some(({ ranges }) => ranges.length > 0) &&
      'FRR advertises ranges even into areas that take no summaries',
    virtualLinks.length > 0 &&
      'FRR leaves type-4 LSAs out of the exchange on a virtual link, so older externals do not cross it',
  ];
}

function birdFaults(layout: Layout, router: LayoutRouter): (string | false)[] {
  return layout.virtualLinks.map(({ ends, area }) => {
    const far = ends[ends[0] === router ? 1 : 0];
    const types = far.ends
      .filter(({ settings }) => settings.area === area)
      .map(
        ({ link, settings }) =>
          settings.networkType ?? (link.medium === 'lan' ? 'broadcast' : 'point-to-point'),
      );
    return (
      ends.includes(router) &&
      types.some((type) => type !== 'broadcast') &&
      'BIRD brings a virtual link up only if the last hop to the far end has the "networkType" "broadcast"'
    );
  });
}

function warn(router: LayoutRouter, faults: (string | false)[], problems: Problems): void {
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
  warn(router, router.settings.kind === 'frr' ? frrFaults(config) : birdFaults(layout, router), problems);
}

/** For externals that `origin` advertises: the faults of each FRR that may translate them out of an NSSA. */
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
  const faults = [
    'FRR leaves the type-5 LSAs that it has translated from an NSSA out of a database exchange (FRR issue ' +
      '23429), so a neighbour whose adjacency forms after the translation lacks them until they are refreshed',
    ranges.some(({ metric }) => metric !== FRR_TRANSLATED_METRIC) &&
      `FRR gives an NSSA's externals the metric ${FRR_TRANSLATED_METRIC} as it translates them, whatever they had`,
  ];
  for (const router of layout.routers) {
    if (router === origin || router.settings.kind !== 'frr' || areasOf(router).length < 2) continue;
    if (areasOf(router).some(({ id }) => nssas.some((nssa) => nssa.id === id)))
      warn(router, faults, problems);
  }
}

/** From and up to: 0.0.0.0/8, 127.0.0.0/8 and 224.0.0.0/4. */
const SPECIAL_BLOCKS = [
  [0, 1],
  [127, 128],
  [224, 240],
].map((octets) => octets.map((octet) => octet * 2 ** 24));

const isSpecial = (range: PrefixRange): boolean =>
  range.length > 1 &&
  SPECIAL_BLOCKS.some(([from, to]) => range.address < to && addressAt(range, range.count) > from);

/** For prefixes that any router advertises. */
export function warnOfSpecialPrefixes(layout: Layout, ranges: PrefixRange[], problems: Problems): void {
  const bird = ranges.some(isSpecial) && layout.routers.find(({ settings }) => settings.kind === 'bird');
  if (bird) warn(bird, ['BIRD takes no route in 0.0.0.0/8, 127.0.0.0/8 or 224.0.0.0/4'], problems);
}

/** Only the first is in BIRD 2.0 too. */
export const BIRD_RESTART_FAULTS = [
  'BIRD flushes its own router-LSA at the end of a graceful restart, if its adjacencies come back within 5 s. ' +
    'Other routers then lose their routes through it for some seconds.',
  'After a graceful restart, BIRD 3 passes no route change to its kernel until its next scan of the table, ' +
    'up to 60 s later. Convergence times include that wait.',
];
