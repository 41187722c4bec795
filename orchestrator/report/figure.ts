import * as Plot from '@observablehq/plot';
// The same library as one file, which loads much faster than its 190 modules.
import { parseHTML } from 'linkedom/worker';
import { Html, html, xmlCharacters } from './html.js';
import type { Content } from './html.js';

export const WIDTH = 920;
export const INK = '#1c2430';
export const MUTED = '#566172';
export const CHARACTER_WIDTH = 6.6;
/** Told apart with the common kinds of colour blindness. */
export const COLOURS = [
  '#0b64b5',
  '#d9590b',
  '#0a9169',
  '#b8509a',
  '#c99700',
  '#4ab0e6',
  '#5b4636',
  '#8a93a0',
];

const LEGEND_LINE = 20;
const MARGIN_LEFT = 56;

/** Labels and their colours. */
export type Legend = Readonly<Record<string, string>>;

/** A part of a figure, drawn from its own origin. */
export interface Strip {
  height: number;
  content: Content;
}

export const shortened = (text: string, most: number): string =>
  [...text].length > most ? `${[...text].slice(0, most - 1).join('')}…` : text;

export function legendStrip(legend: Legend, left = MARGIN_LEFT, width = WIDTH): Strip {
  let [x, y] = [left, 4];
  const entries = Object.entries(legend).map(([whole, colour]) => {
    const label = shortened(whole, 120);
    const length = Math.round(17 + label.length * CHARACTER_WIDTH);
    if (x > left && x + length > width) [x, y] = [left, y + LEGEND_LINE];
    const entry = html`<rect x="${x}" y="${y}" width="12" height="12" fill="${colour}"></rect
      ><text x="${x + 17}" y="${y + 10}">${label}</text>`;
    x += length + 17;
    return entry;
  });
  return { height: y + LEGEND_LINE, content: entries };
}

export function plotStrip(options: Plot.PlotOptions): Strip {
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  const svg = Plot.plot({ width: WIDTH, marginBottom: 40, marginLeft: MARGIN_LEFT, ...options, document });
  svg.querySelector('style')?.remove();
  return {
    height: Number(svg.getAttribute('height')),
    content: html`<g text-anchor="middle">${new Html(xmlCharacters(svg.innerHTML))}</g>`,
  };
}

/** One SVG element, which is also a file of its own. It uses no CSS, which drawing programs read badly. */
export function stacked(strips: readonly Strip[], width = WIDTH): string {
  let top = 0;
  const groups = strips.map(
    ({ height, content }) => html`<g transform="translate(0,${(top += height) - height})">${content}</g>`,
  );
  return html`<svg
    xmlns="http://www.w3.org/2000/svg"
    width="${width}"
    height="${top}"
    viewBox="0 0 ${width} ${top}"
    font-family="Helvetica, Arial, sans-serif"
    font-size="12"
    color="${INK}"
    fill="currentColor"
  >
    <rect width="${width}" height="${top}" fill="white"></rect>
    ${groups}
  </svg>`.markup;
}

export function svgOf(options: Plot.PlotOptions, legend?: Legend): string {
  if (!legend) return stacked([plotStrip(options)], options.width);
  const color = { domain: Object.keys(legend), range: Object.values(legend) };
  return stacked(
    [legendStrip(legend, options.marginLeft, options.width), plotStrip({ color, ...options })],
    options.width,
  );
}

/** With a `file`, the page's script offers to save it under that name. */
export function figure(svg: string, caption: string, file?: string): Html {
  const button = file && html`<button class="control" data-file="${file}" hidden>Save as SVG</button>`;
  return html`<figure>
    ${new Html(svg)}
    <figcaption>${button}${caption}</figcaption>
  </figure>`;
}

/** The figures of one page, by the names of their files. */
export class Gallery {
  readonly files = new Map<string, string>();

  add(name: string, svg: string, caption: string): Html {
    let file = `${name}.svg`;
    for (let copy = 2; this.files.has(file); copy++) file = `${name}-${copy}.svg`;
    this.files.set(file, svg);
    return figure(svg, caption, file);
  }
}
