/** A survey's map: each link and router in the colour of the harm that its failure does. */

import { harmOf } from '../../model/harm.js';
import type { Failure, SurveyResult } from '../../model/searches.js';
import { legendStrip, stacked } from '../figure.js';
import type { Gallery } from '../figure.js';
import type { Content } from '../html.js';
import { figureOf, headingOf } from '../searches/survey.js';
import { networkDrawing, withNames } from './map.js';
import { section } from './parts.js';

/** From little harm to the most. They also differ in lightness, and links in width. */
const SHADES = ['#f2d16b', '#f0a043', '#e3602b', '#b81f24', '#5e0a1e'];
const HARMLESS = '#7fb2dd';
const UNTRIED = '#d5dae1';
const MOST_NAMED = 5;

export function harmMap({ failures, network, by, baseline }: SurveyResult, gallery: Gallery): Content {
  const ran = failures.filter(({ metrics, status }) => metrics && status !== 'error');
  if (ran.length === 0) return null;
  const least = Math.max(harmOf(by, baseline?.[by] ?? null), 0);
  const excessOf = ({ metrics }: Failure): number =>
    Math.max(harmOf(by, metrics?.[by] ?? null) - (least < Infinity ? least : 0), 0);
  const finite = ran.map(excessOf).filter((excess) => excess > 0 && excess < Infinity);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  /** -1 for none. The shades divide the range into equal ratios. */
  const shadeOf = (failure: Failure): number => {
    const excess = excessOf(failure);
    if (excess === 0) return -1;
    if (excess >= high) return SHADES.length - 1;
    return Math.floor((SHADES.length * Math.log(excess / low)) / Math.log(high / low));
  };
  const colourOf = (failure: Failure | undefined): string =>
    failure ? (SHADES[shadeOf(failure)] ?? HARMLESS) : UNTRIED;
  const titleOf = (name: string, failure: Failure | undefined): string =>
    failure ? `${name}: ${figureOf(failure, by)}` : name;

  const legend: Record<string, string> = {};
  for (const colour of [...SHADES.toReversed(), HARMLESS]) {
    const within = ran.filter((failure) => colourOf(failure) === colour);
    if (within.length === 0) continue;
    const ends = new Set([within[within.length - 1], within[0]].map((failure) => figureOf(failure, by)));
    legend[colour === HARMLESS ? 'no harm' : [...ends].join(' to ')] = colour;
  }
  if (ran.length < network.links.length + network.routers.length) legend['not failed'] = UNTRIED;

  const [ofLink, ofRouter] = (['link', 'router'] as const).map(
    (key) => new Map(ran.map((each) => [each[key], each])),
  );
  const scale = network.routers.length > 100 ? 0.6 : 1;
  const map = networkDrawing(network, {
    link(index) {
      const { name } = network.links[index];
      const failure = ofLink.get(name);
      const width = scale * (failure ? 2.5 + 0.8 * shadeOf(failure) : 1.5);
      return {
        title: titleOf(name, failure),
        stroke: { stroke: colourOf(failure), 'stroke-width': width.toFixed(1) },
      };
    },
    router(index) {
      const { name } = network.routers[index];
      return { title: titleOf(name, ofRouter.get(name)), fill: colourOf(ofRouter.get(name)) };
    },
    named: ran.flatMap(({ router }) => router ?? []).slice(0, MOST_NAMED),
  });
  const caption = `${headingOf(by)} when each one fails. Tap one for its figure.`;
  const drawing = (width: number): string =>
    stacked([legendStrip(legend, undefined, width), map(width)], width);
  return section('Where a failure does harm', withNames(gallery.add('harm', drawing, caption)));
}
