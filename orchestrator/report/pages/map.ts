/** A topology as a map, whose links and routers give their names to a finger or a keyboard as well as to a mouse. */

import type { NetworkMap } from '../../model/searches.js';
import { INK, MUTED, isNarrow, shortened } from '../figure.js';
import type { Strip } from '../figure.js';
import { html } from '../html.js';
import type { Content, Html } from '../html.js';
import { layOut, wholePlaces } from './layout.js';
import type { Edge } from './layout.js';
import { linkPaths } from './link-paths.js';

const [TOP, BOTTOM] = [48, 40];
const HALO = '#16b3c9';

/** How each link and router is drawn, by its index. A large network shows only the names in `named`. */
export interface MapStyle {
  link(index: number): { title: string; stroke: Record<string, string> };
  router(index: number): { title: string; fill: string };
  named: readonly string[];
}

const tenth = (value: number): number => Math.round(10 * value) / 10;

export const attributes = (all: Record<string, string>): Html[] =>
  Object.entries(all).map(([name, value]) => html` ${name}="${value}"`);

function sizesFor(
  routers: number,
  width: number,
): { side: number; height: number; radius: number; allNamed: boolean } {
  const narrow = isNarrow(width);
  const allNamed = routers <= (narrow ? 30 : 60);
  return {
    side: narrow ? 30 : 60,
    height: routers <= 12 ? (narrow ? 200 : 280) : allNamed ? 440 : 600,
    radius: tenth(Math.min(Math.max(110 / Math.sqrt(routers), 2), 13) * (narrow ? 0.55 : 1)),
    allNamed,
  };
}

/** Lays the network out once, and then draws it at any width. Links lie over routers, so one that passes is seen to. */
export function networkDrawing({ routers, links }: NetworkMap, style: MapStyle): (width: number) => Strip {
  const drawn = [...links.entries()].filter(([, link]) => link.routers.length > 1);
  const lans = drawn.filter(([, { medium }]) => medium === 'lan');
  const hubOf = new Map(lans.map(([index], turn) => [index, routers.length + turn]));
  const edgesByLink = drawn.map(([index, link]): Edge[] =>
    link.medium === 'lan'
      ? link.routers.map((router) => [router, hubOf.get(index) ?? 0])
      : [[Math.min(...link.routers), Math.max(...link.routers)]],
  );
  const edges = edgesByLink.flat();
  const places = wholePlaces([...routers.map(({ position }) => position), ...lans.map(() => null)], edges);

  return (width) => {
    const { side, height, radius, allNamed } = sizesFor(routers.length, width);
    const frame = { width: width - 2 * side, height, radius: radius + (allNamed ? 10 : 0.8) };
    const points = layOut(places, edges, frame).map(({ x, y }) => ({
      x: tenth(Math.min(Math.max(x + side, radius + 2), width - radius - 2)),
      y: tenth(y + TOP),
    }));
    const courses = linkPaths(points, edges, (point) => (point < routers.length ? radius : radius / 2));
    let next = 0;
    const paths = drawn.map(([index], turn) => {
      const { title, stroke } = style.link(index);
      const course = courses.slice(next, (next += edgesByLink[turn].length)).join('');
      return html`<path data-path="${index}" d="${course}" ${attributes(stroke)}
        ><title>${title}</title></path
      >`;
    });
    const hubs = lans.map(([, { name }], turn) => {
      const { x, y } = points[routers.length + turn];
      const [left, top] = [x, y].map((middle) => tenth(middle - radius / 2));
      return html`<rect x="${left}" y="${top}" width="${radius}" height="${radius}"
        ><title>${name}</title></rect
      >`;
    });
    const dots = routers.map((_, index) => {
      const [{ title, fill }, { x, y }] = [style.router(index), points[index]];
      return html`<circle data-router="${index}" cx="${x}" cy="${y}" r="${radius}" fill="${fill}"
        ><title>${title}</title></circle
      >`;
    });
    const names = routers.flatMap(({ name }, index) => {
      if (!allNamed && !style.named.includes(name)) return [];
      const label = shortened(name, isNarrow(width) ? 12 : 18);
      const half = 3.2 * label.length;
      const x = tenth(Math.min(Math.max(points[index].x, half), width - half));
      return html`<text x="${x}" y="${tenth(points[index].y + radius + 12)}">${label}</text>`;
    });
    return {
      height: Math.ceil(points.reduce((lowest, { y }) => Math.max(lowest, y), 0)) + BOTTOM,
      content: html`<text data-marked="" x="8" y="14" fill="#076878" font-weight="bold"></text>
        <path
          data-halo=""
          d=""
          fill="none"
          stroke="${HALO}"
          stroke-width="9"
          stroke-opacity="0.6"
          stroke-linecap="round"
          stroke-linejoin="round"
        ></path>
        <g stroke="${INK}" stroke-width="${radius > 5 ? 1 : 0.4}">${dots}</g>
        <g fill="none" stroke-linejoin="round">${paths}</g><g fill="${MUTED}">${hubs}</g>
        <g
          text-anchor="middle"
          font-size="11"
          font-weight="${allNamed ? 'normal' : 'bold'}"
          pointer-events="none"
          ><g stroke="white" stroke-width="3" stroke-linejoin="round">${names}</g>${names}</g
        >`,
    };
  };
}

/** Goes round the figure of a map. The page's script fills the list. */
export const withNames = (figure: Content): Html =>
  html`<div class="map">
    <select class="names control" aria-label="Mark a link or a router" autocomplete="off" hidden>
      <option value="">Find a link or a router</option>
    </select>
    ${figure}
  </div>`;
