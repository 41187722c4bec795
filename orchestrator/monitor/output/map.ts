import * as Plot from '@observablehq/plot';
import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { SimulationNodeDatum } from 'd3-force';
import { svgOf } from '../../report/figure.js';
import type { SeenTopology } from '../analysis/analysis.js';

export const MOST_MAPPED = 1000;
const MOST_LABELLED = 40;
const AREA_COLOURS = ['#3b73c4', '#d9480f', '#0c8577', '#7048a8', '#c2980a', '#c2408a', '#5c940d', '#1098ad'];

interface Place extends SimulationNodeDatum {
  id: string;
  name: string;
  kind: 'router' | 'LAN';
}

/** Routers are dots and LANs squares, joined by lines in the colour of their area. */
export function mapSvg({ routers, links, lans }: SeenTopology): string {
  const places: Place[] = [
    ...routers.map(({ router, name }): Place => ({ id: router, name, kind: 'router' })),
    ...lans.map(({ subnet }, index): Place => ({ id: `${index}`, name: subnet, kind: 'LAN' })),
  ];
  const byId = new Map(places.map((place) => [place.id, place]));
  const edge = (area: string, from: string, to: string): { area: string; source: Place; target: Place } => ({
    area,
    source: byId.get(from) as Place,
    target: byId.get(to) as Place,
  });
  const edges = [
    ...links.map(({ area, ends }) => edge(area, ends[0].router, ends[1].router)),
    ...lans.flatMap(({ area, ends }, index) => ends.map(({ router }) => edge(area, `${index}`, router))),
  ];
  forceSimulation(places)
    .force('link', forceLink(edges))
    .force('charge', forceManyBody())
    .force('x', forceX().strength(0.01))
    .force('y', forceY().strength(0.03))
    .stop()
    .tick(250);
  const areas = [...new Set(edges.map(({ area }) => area))];
  const legend = Object.fromEntries(areas.map((area, index) => [area, AREA_COLOURS[index]]));
  const few = places.length <= MOST_LABELLED;
  const lines = edges.map(({ area, source, target }) => ({
    area,
    x1: source.x,
    y1: source.y,
    x2: target.x,
    y2: target.y,
  }));
  return svgOf(
    {
      height: Math.min(560, 160 + 24 * places.length),
      x: { axis: null, inset: 40 },
      y: { axis: null, inset: 16 },
      symbol: { domain: ['router', 'LAN'], range: ['circle', 'square'] },
      marks: [
        Plot.link(lines, { x1: 'x1', y1: 'y1', x2: 'x2', y2: 'y2', stroke: 'area', strokeOpacity: 0.7 }),
        Plot.dot(places, {
          x: 'x',
          y: 'y',
          symbol: 'kind',
          fill: 'currentColor',
          r: few ? 5 : 3,
          title: 'name',
        }),
        few
          ? Plot.text(places, {
              x: 'x',
              y: 'y',
              text: 'name',
              dy: -14,
              fill: 'currentColor',
              stroke: 'white',
            })
          : null,
      ],
    },
    areas.length <= AREA_COLOURS.length ? legend : undefined,
  );
}
