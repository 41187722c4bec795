/** Which metrics a network can give. That follows from what its kinds of router report. */

import { quoted } from '../schema/wording.js';
import { definitionOf, type MetricName } from './metrics.js';
import type { Plan } from './plan.js';
import type { Report } from './router-kinds/definition.js';
import { kindsThat, reports } from './router-kinds/index.js';

type RoutersAndLinks = Pick<Plan, 'routers' | 'links'>;

/** An adjacency is known if either of its two routers reports it. */
function whyAdjacenciesUnknown({ routers, links }: RoutersAndLinks): string | null {
  for (const { name, ends } of links) {
    const silent = ends
      .map(({ router }) => routers[router])
      .filter(({ kind }) => !reports(kind, 'adjacencies'));
    if (silent.length < 2) continue;
    const [a, b] = silent.map((router) => `${quoted(router.name)} (${router.kind})`);
    const able = kindsThat((kind) => reports(kind, 'adjacencies'));
    return `${a} and ${b} meet on ${quoted(name)}, and only a router of kind ${able} reports its adjacencies`;
  }
  return null;
}

/** Why a report is not known for the whole network, or null if it is. */
export function whyUnreported(report: Report, network: RoutersAndLinks): string | null {
  if (report === 'adjacencies') return whyAdjacenciesUnknown(network);
  const silent = network.routers.find(({ kind }) => !reports(kind, report));
  return silent
    ? `every router must report its share, and ${quoted(silent.name)} is of kind "${silent.kind}", which does not`
    : null;
}

/** Why the metric is null in every run of that network, or null if it can be known. */
export function whyUnmeasurable(
  metric: MetricName,
  network: RoutersAndLinks & Pick<Plan, 'traffic'>,
): string | null {
  const { needs, needsFlooding, needsTraffic } = definitionOf(metric);
  if (needsTraffic && network.traffic.length === 0) return 'the scenario has no "traffic"';
  const unreported = needs && whyUnreported(needs, network);
  if (unreported) return unreported;
  const cannotFlood = needsFlooding && network.links.every(({ ends }) => ends.length < 2);
  return cannotFlood ? 'no router has a neighbour to flood to' : null;
}
