/** What the pages of runs, series and comparisons have in common. */

import { html } from '../html.js';
import type { Content, Html } from '../html.js';

export const verdictBox = (text: string, tone: 'good' | 'mixed' | 'bad' | 'plain'): Html =>
  html`<p class="verdict ${tone}">${text}</p>`;

export const note = (text: Content): Html => html`<p class="note">${text}</p>`;

/** Moves the page's replay to that moment, and marks the link of that name. Any element with these attributes does. */
export const replayButton = (text: Content, seconds: number, link?: string): Html =>
  html`<button class="moment" data-seconds="${seconds}" data-link="${link}" disabled>${text}</button>`;

/** A file's path from the page's folder, as an address. */
export const addressOf = (path: string): string =>
  `./${path.split(/[\\/]/).map(encodeURIComponent).join('/')}`;

export const section = (title: string, ...content: Content[]): Html =>
  html`<h2>${title}</h2>
    ${content}`;

export const folded = (title: string, content: Content): Html =>
  html`<details>
    <summary>${title}</summary>
    ${content}
  </details>`;

export function warningBox(title: string, lines: readonly string[]): Content {
  return (
    lines.length > 0 &&
    html`<div class="warning">
      <strong>${title}</strong>
      <ul>
        ${lines.map((line) => html`<li>${line}</li>`)}
      </ul>
    </div>`
  );
}

/** The first of a long list, and a line about the rest. */
export function capped<Item>(
  items: readonly Item[],
  most: number,
  file: string,
  show: (items: Item[]) => Content,
): Content {
  return [
    show(items.slice(0, most)),
    items.length > most && note(`${(items.length - most).toLocaleString('en-US')} more are in ${file}.`),
  ];
}
