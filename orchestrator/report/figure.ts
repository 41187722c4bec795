import * as Plot from '@observablehq/plot';
// The same library as one file, which loads much faster than its 190 modules.
import { parseHTML } from 'linkedom/worker';
import { Html, html, xmlCharacters } from './html.js';
import type { Content } from './html.js';

export const WIDTH = 920;
/** 3.5 inches, at which the text is 9 points high. It also fits a phone. */
export const COLUMN_WIDTH = 336;
export const INK = '#1c2430';
export const MUTED = '#566172';
export const CHARACTER_WIDTH = 6.6;
/** Told apart with the common kinds of colour blindness. Neighbours differ in lightness too, for print in grey. */
export const COLOURS = [
  '#14468f',
  '#e8790f',
  '#0a7d5a',
  '#e79bd0',
  '#33241a',
  '#4ab0e6',
  '#a02c77',
  '#9aa2ae',
];
const DASHES = ['none', '7 3', '2 3', '9 3 2 3', '4 4', '13 4', '1 5', '7 3 2 3 2 3'];
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'wye', 'star', 'cross', 'hexagon'] as const;

const BOLD_WIDENING = 1.12;
const LEGEND_LINE = 18;
const MARGIN_LEFT = 56;

/** Labels and their colours. */
export type Legend = Readonly<Record<string, string>>;

/** Gives a figure as SVG, at the width of the page or of one column. */
export type Drawing = (width: number) => string;

/** A part of a figure, drawn from its own origin. */
export interface Strip {
  height: number;
  content: Content;
}

/** What a legend shows beside each label: a patch of its colour, its line, its symbol, or both of those. */
export type Swatch = 'patch' | 'line' | 'symbol' | 'marked-line';

export const isNarrow = (width: number): boolean => width <= COLUMN_WIDTH;

export const legendOf = (labels: readonly string[]): Legend =>
  Object.fromEntries([...new Set(labels)].map((label, index) => [label, COLOURS[index % COLOURS.length]]));

const turnOf = (colour: string): number => Math.max(COLOURS.indexOf(colour), 0);

/** Each colour has its own dashes, and the first is the widest, so a line shows through an equal one over it. */
export function lineOf(colour: string): { stroke: string; strokeWidth: number; strokeDasharray: string } {
  const turn = turnOf(colour);
  return { stroke: colour, strokeWidth: Math.max(2.6 - 0.4 * turn, 1.4), strokeDasharray: DASHES[turn] };
}

export const symbolOf = (colour: string): (typeof SYMBOLS)[number] => SYMBOLS[turnOf(colour)];

/** A line's symbol at a few places, which differ from those of the other `lines`, so that equal lines both show. */
export function symbolsAlong(
  colour: string,
  lines: number,
  width: number,
  pointAt: (share: number) => [number, number] | undefined,
): Plot.Dot {
  const count = Math.max(Math.round(width / (40 + 20 * lines)), 2);
  const points = Array.from({ length: count }, (_, step) =>
    pointAt((step + (turnOf(colour) + 0.5) / lines) / count),
  );
  return Plot.dot(
    points.filter((point) => point !== undefined),
    { symbol: symbolOf(colour), r: 3.5, fill: colour, stroke: 'white', strokeWidth: 0.6 },
  );
}

export const shortened = (text: string, most: number): string =>
  [...text].length > most ? `${[...text].slice(0, most - 1).join('')}…` : text;

/** Lines that fit so many pixels. They break at spaces where there are any. */
export function wrapped(text: string, pixels: number): string[] {
  const most = Math.max(Math.floor(pixels / CHARACTER_WIDTH), 4);
  return text.match(new RegExp(`\\S[^]{0,${most - 1}}(?=\\s|$)|\\S{1,${most}}`, 'gu')) ?? [];
}

export function titleStrip(text: string, left: number, width: number): Strip {
  const lines = wrapped(text, (width - left) / BOLD_WIDENING);
  return {
    height: 6 + 14 * lines.length,
    content: lines.map(
      (line, row) => html`<text x="${left}" y="${17 + 14 * row}" font-weight="bold">${line}</text>`,
    ),
  };
}

function swatchOf(colour: string, swatch: Swatch): Content {
  if (swatch === 'patch') return html`<rect width="12" height="12" fill="${colour}"></rect>`;
  const { strokeWidth, strokeDasharray } = lineOf(colour);
  const symbol = Plot.dot([[15, 6]], { symbol: symbolOf(colour), r: 4, fill: colour });
  return [
    swatch !== 'symbol' &&
      html`<path
        d="M0,6h30"
        stroke="${colour}"
        stroke-width="${strokeWidth}"
        stroke-dasharray="${strokeDasharray}"
      ></path>`,
    swatch !== 'line' &&
      plotStrip({ height: 12, x: { type: 'identity' }, y: { type: 'identity' }, axis: null, marks: [symbol] })
        .content,
  ];
}

export function legendStrip(
  legend: Legend,
  margin = MARGIN_LEFT,
  width = WIDTH,
  swatch: Swatch = 'patch',
): Strip {
  const left = isNarrow(width) ? 4 : margin;
  const indent = swatch === 'patch' ? 17 : 35;
  let [x, y] = [left, 4];
  const entries = Object.entries(legend).map(([label, colour]) => {
    const lines = wrapped(shortened(label, 240), width - left - indent);
    const length = Math.round(indent + Math.max(0, ...lines.map((line) => line.length)) * CHARACTER_WIDTH);
    if (x > left && x + length > width) [x, y] = [left, y + LEGEND_LINE];
    const texts = lines.map((line, row) => html`<text x="${indent}" y="${10 + 14 * row}">${line}</text>`);
    const entry = html`<g transform="translate(${x},${y})">${swatchOf(colour, swatch)}${texts}</g>`;
    [x, y] = lines.length > 1 ? [width, y + 14 * (lines.length - 1)] : [x + length + 14, y];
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

/** The figures of one page, by the names of their files. The page holds both sizes, and shows the one that fits. */
export class Gallery {
  readonly files = new Map<string, string>();
  readonly columnFiles = new Map<string, string>();

  add(name: string, drawing: Drawing, caption: string): Html {
    let stem = name;
    for (let copy = 2; this.files.has(`${stem}.svg`); copy++) stem = `${name}-${copy}`;
    const [wide, column] = [drawing(WIDTH), drawing(COLUMN_WIDTH)];
    this.files.set(`${stem}.svg`, wide);
    this.columnFiles.set(`${stem}.svg`, column);
    return html`<figure>
      <div class="wide">${new Html(wide)}</div>
      <div class="column">${new Html(column)}</div>
      <figcaption>
        <span class="save control" hidden
          ><button data-file="${stem}.svg" data-size="wide">Save as SVG</button>
          <button data-file="${stem}-column.svg" data-size="column">For one column</button></span
        >${caption}
      </figcaption>
    </figure>`;
  }
}
