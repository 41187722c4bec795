import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { Html, html } from './html.js';

const LEGEND_HEIGHT = 24;
const CHARACTER_WIDTH = 6.6;

/** Labels and their colours. */
export type Legend = Readonly<Record<string, string>>;

function legendMarkup(legend: Legend, left: number): string {
  let x = left;
  const entries = Object.entries(legend).map(([label, colour]) => {
    const entry = html`<rect x="${x}" y="4" width="12" height="12" fill="${colour}"></rect
      ><text x="${x + 17}" y="14" text-anchor="start">${label}</text>`;
    x += Math.round(34 + label.length * CHARACTER_WIDTH);
    return entry;
  });
  return html`<g>${entries}</g>`.markup;
}

/** A plot as one SVG element, legend included, which is also a file of its own. */
export function svgOf(options: Plot.PlotOptions, legend?: Legend): string {
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  const marginLeft = options.marginLeft ?? 56;
  const svg = Plot.plot({
    width: 920,
    style: { fontSize: '12px', background: 'white', color: '#1c2430' },
    ...(legend && { color: { domain: Object.keys(legend), range: Object.values(legend) } }),
    marginBottom: 40,
    ...options,
    marginLeft,
    document,
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  if (!legend) return svg.outerHTML;
  // The legend goes in a strip of its own, above the plot's own origin.
  const [width, height] = ['width', 'height'].map((name) => Number(svg.getAttribute(name)));
  svg.setAttribute('height', String(height + LEGEND_HEIGHT));
  svg.setAttribute('viewBox', `0 ${-LEGEND_HEIGHT} ${width} ${height + LEGEND_HEIGHT}`);
  const strip = `<g transform="translate(0,${-LEGEND_HEIGHT})">${legendMarkup(legend, marginLeft)}</g>`;
  return `${svg.outerHTML.slice(0, -'</svg>'.length)}${strip}</svg>`;
}

export function figure(svg: string, caption: string): Html {
  return html`<figure>
    ${new Html(svg)}
    <figcaption>${caption}</figcaption>
  </figure>`;
}
