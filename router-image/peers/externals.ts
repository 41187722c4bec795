import type { ExternalRange } from '../ospf/config.js';

/** Externals with the same metric, type and tag, under a name that says which. */
export function byAttributes(externals: readonly ExternalRange[]): Map<string, ExternalRange[]> {
  const groups = new Map<string, ExternalRange[]>();
  for (const range of externals) {
    const name = `type${range.metricType}_metric${range.metric}_tag${range.tag}`;
    if (!groups.get(name)?.push(range)) groups.set(name, [range]);
  }
  return groups;
}
