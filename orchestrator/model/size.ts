import { countPrefixes } from '../../router-image/prefix-ranges.js';
import { counted } from '../schema/limits.js';
import type { Plan } from './plan.js';

export interface Size {
  routers: number;
  links: number;
  lans: number;
}

/** The links of monitors are not counted. */
export function sizeOfPlan({ routers, links, monitors }: Plan): Size {
  const pairs = links.filter(({ medium }) => medium === 'pair').length;
  const own = monitors.filter(({ listener }) => listener.mode === 'partial').length;
  return { routers: routers.length, links: pairs, lans: links.length - pairs - own };
}

export function formatSize({ routers, links, lans }: Size): string {
  return [
    counted(routers, 'router'),
    counted(links, 'link'),
    ...(lans > 0 ? [counted(lans, 'LAN')] : []),
  ].join(', ');
}

/** The most external routes that the network announces at any one time. */
export function peakExternals({ routers, actions }: Pick<Plan, 'routers' | 'actions'>): number {
  let externals = routers.reduce((sum, { config }) => sum + countPrefixes(config.externals), 0);
  let peak = externals;
  for (const { action } of actions) {
    if (action.type !== 'command') continue;
    if (action.command.type === 'add-externals') externals += countPrefixes(action.command.ranges);
    if (action.command.type === 'withdraw-externals') externals -= countPrefixes(action.command.ranges);
    peak = Math.max(peak, externals);
  }
  return peak;
}
