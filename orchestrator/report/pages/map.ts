/** The topology as a map. A run's shows one moment of the replay, and the page's script redraws it for the others. */

import type { Replay } from '../../model/result.js';
import type { NetworkMap } from '../../model/searches.js';
import type { ReplayData } from '../browser.js';
import { INK, MUTED, WIDTH, shortened } from '../figure.js';
import type { Strip } from '../figure.js';
import { html } from '../html.js';
import type { Html } from '../html.js';
import { layOut } from './layout.js';
import type { Edge, Point } from './layout.js';

const [SIDE, TOP, BOTTOM] = [60, 26, 40];
const MOST_NAMED = 60;

const tenth = (value: number): number => Math.round(10 * value) / 10;

export const attributes = (all: Record<string, string>): Html[] =>
  Object.entries(all).map(([name, value]) => html` ${name}="${value}"`);

/** Parallel links bow out to either side. */
function pathOf(a: Point, b: Point, bow: number): string {
  const length = Math.hypot(b.x - a.x, b.y - a.y) || 1;
  const control = [
    (a.x + b.x) / 2 + (bow * (a.y - b.y)) / length,
    (a.y + b.y) / 2 + (bow * (b.x - a.x)) / length,
  ];
  return `M${tenth(a.x)},${tenth(a.y)}${bow === 0 ? 'L' : `Q${control.map(tenth).join(',')} `}${tenth(b.x)},${tenth(b.y)}`;
}

/** How each link and router is drawn, by its index. A large network shows only the names in `named`. */
export interface MapStyle {
  link(index: number): { title: string; stroke: Record<string, string> };
  router(index: number): { title: string; fill: string };
  named: readonly string[];
}

export function mapStrip(
  replay: Replay,
  data: ReplayData,
  shown: { frame: number; measure: 'load' | 'queue'; named: readonly string[] },
): Strip {
  const frame = data.frames[shown.frame];
  const [down, notFull] = [new Set(frame.down), new Set(frame.notFull)];
  return networkStrip(replay, {
    link: (index) => ({
      title: replay.links[index].name,
      stroke: data.strokes[down.has(index) ? 'down' : notFull.has(index) ? 'notFull' : 'up'],
    }),
    router: (index) => ({
      title: replay.routers[index].name,
      fill: data.fills[Number(frame[shown.measure][index])],
    }),
    named: shown.named,
  });
}

export function networkStrip({ routers, links }: NetworkMap, style: MapStyle): Strip {
  const drawn = [...links.entries()].filter(([, link]) => link.routers.length > 1);
  const lans = drawn.filter(([, { medium }]) => medium === 'lan');
  const hubOf = new Map(lans.map(([index], turn) => [index, routers.length + turn]));
  const edgesOf = ([index, link]: (typeof drawn)[number]): Edge[] =>
    link.medium === 'lan'
      ? link.routers.map((router) => [router, hubOf.get(index) ?? 0])
      : [[Math.min(...link.routers), Math.max(...link.routers)]];
  const radius = tenth(Math.min(Math.max(110 / Math.sqrt(routers.length), 2), 13));
  const allNamed = routers.length <= MOST_NAMED;
  const points = layOut(
    [...routers.map(({ position }) => position), ...lans.map(() => null)],
    drawn.flatMap(edgesOf),
    {
      width: WIDTH - 2 * SIDE,
      height: routers.length <= 12 ? 280 : allNamed ? 440 : 600,
      radius: radius + (allNamed ? 10 : 0.8),
    },
  ).map(({ x, y }) => ({ x: Math.min(Math.max(x + SIDE, radius + 2), WIDTH - radius - 2), y: y + TOP }));

  const seen = new Map<string, number>();
  const paths = drawn.map((entry) => {
    const [index] = entry;
    const parts = edgesOf(entry).map(([a, b]) => {
      const turn = seen.get(`${a} ${b}`) ?? 0;
      seen.set(`${a} ${b}`, turn + 1);
      return pathOf(points[a], points[b], (turn % 2 ? 1 : -1) * Math.ceil(turn / 2) * 1.6 * radius);
    });
    const { title, stroke } = style.link(index);
    return html`<path data-link="${index}" d="${parts.join('')}" ${attributes(stroke)}
      ><title>${title}</title></path
    >`;
  });
  const hubs = lans.map(([, { name }], turn) => {
    const { x, y } = points[routers.length + turn];
    return html`<rect
      x="${tenth(x - radius / 2)}"
      y="${tenth(y - radius / 2)}"
      width="${radius}"
      height="${radius}"
      ><title>${name}</title></rect
    >`;
  });
  const dots = routers.map((_, index) => {
    const { title, fill } = style.router(index);
    return html`<circle
      data-router="${index}"
      cx="${tenth(points[index].x)}"
      cy="${tenth(points[index].y)}"
      r="${radius}"
      fill="${fill}"
      ><title>${title}</title></circle
    >`;
  });
  const names = routers.flatMap(({ name }, index) =>
    allNamed || style.named.includes(name)
      ? html`<text x="${tenth(points[index].x)}" y="${tenth(points[index].y + radius + 12)}"
          >${shortened(name, 18)}</text
        >`
      : [],
  );
  return {
    height: Math.ceil(points.reduce((lowest, { y }) => Math.max(lowest, y), 0)) + BOTTOM,
    content: html`<g fill="none">${paths}</g><g fill="${MUTED}">${hubs}</g
      ><g stroke="${INK}" stroke-width="${radius > 5 ? 1 : 0.4}">${dots}</g>
      <g text-anchor="middle" font-size="11" font-weight="${allNamed ? 'normal' : 'bold'}"
        ><g stroke="white" stroke-width="3" stroke-linejoin="round">${names}</g>${names}</g
      >`,
  };
}
