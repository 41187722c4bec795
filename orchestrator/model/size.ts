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
