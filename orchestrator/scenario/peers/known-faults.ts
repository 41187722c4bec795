/** Faults of FRR's and BIRD's, which the verdict would otherwise lay at the door of the routers around them. */

import type { RouterConfig } from '../../../router-image/ospf/config.js';
import type { LaidRouter, Layout } from '../layout/layout.js';
import type { Problems } from '../problems.js';

function frrFaults({ areas, virtualLinks }: RouterConfig): (string | false)[] {
  const borders = (word: string): boolean =>
    areas.length > 1 && areas.some(({ type }) => type.includes(word));
  return [
    borders('nssa') &&
      "FRR 8.4 gives an NSSA's externals the metric 20 as it translates them, whatever they had",
    borders('totally') &&
      areas.some(({ ranges }) => ranges.length > 0) &&
      'FRR 8.4 advertises ranges even into areas that take no summaries',
    virtualLinks.length > 0 &&
      'FRR 8.4 leaves type-4 LSAs out of the exchange on a virtual link, so older externals do not cross it',
  ];
}

function birdFaults(layout: Layout, router: LaidRouter): (string | false)[] {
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
      'BIRD 2.0 brings a virtual link up only if the last hop to the far end has the "networkType" "broadcast"'
    );
  });
}

export function warnOfKnownFaults(
  layout: Layout,
  router: LaidRouter,
  config: RouterConfig,
  problems: Problems,
): void {
  for (const fault of router.settings.kind === 'frr' ? frrFaults(config) : birdFaults(layout, router)) {
    if (fault)
      problems.warn(
        router.pathOf('kind'),
        `${fault}. Where that shows, the network never counts as converged.`,
      );
  }
}
