import { COLOURS, MUTED, legendOf, legendStrip, lineOf, stacked } from '../../report/figure.js';
import type { Drawing } from '../../report/figure.js';
import { networkDrawing } from '../../report/pages/map.js';
import type { SeenTopology } from '../analysis/analysis.js';

export const MOST_MAPPED = 1000;

/** Routers are dots and LANs squares, joined by lines in the colour and the dashes of their area. */
export function mapDrawing({ routers, links, lans }: SeenTopology): Drawing {
  const indexes = new Map(routers.map(({ router }, index) => [router, index]));
  const media = [
    ...links.map((link) => ({ ...link, medium: 'pair' as const })),
    ...lans.map((lan) => ({ ...lan, medium: 'lan' as const })),
  ].map(({ area, ends, medium, subnet }) => {
    const members = ends.flatMap(({ router }) => indexes.get(router) ?? []);
    const between = members.map((index) => routers[index].name).join('-');
    const name = medium === 'lan' ? `${subnet}` : subnet ? `${between} (${subnet})` : between;
    return { area, medium, name, routers: members };
  });
  const legend = legendOf(media.map(({ area }) => area));
  const few = Object.keys(legend).length <= COLOURS.length;
  const map = networkDrawing(
    { routers: routers.map(({ name }) => ({ name, position: null })), links: media },
    {
      link(index) {
        const { area, name } = media[index];
        const { stroke, strokeDasharray } = lineOf(few ? legend[area] : COLOURS[0]);
        const width = media.length > 300 ? '0.6' : '1.5';
        return {
          title: `${name}, area ${area}`,
          stroke: { stroke, 'stroke-width': width, 'stroke-dasharray': strokeDasharray },
        };
      },
      router: (index) => ({ title: routers[index].name, fill: routers[index].seen ? MUTED : 'white' }),
      named: [],
    },
  );
  return (width) => stacked([...(few ? [legendStrip(legend, 8, width, 'line')] : []), map(width)], width);
}
