/** The storm over the topology, with its slider. */

import type { Replay, ReplayFrame } from '../../model/result.js';
import type { ReplayData } from '../browser.js';
import { COLOURS, INK, MUTED, stacked } from '../figure.js';
import type { Gallery, Strip } from '../figure.js';
import { Html, html } from '../html.js';
import { formatSeconds } from '../verdict.js';
import { counted } from '../../schema/limits.js';
import { attributes, mapStrip } from './map.js';
import { axisNumber } from './timeline.js';

const HEAT = ['#eef3f9', '#fdeeb3', '#fbd06b', '#f7a63f', '#ee7428', '#d43d1f', '#9c1127'];
const [DOWN, UNKNOWN] = [HEAT.length, HEAT.length + 1];
const FILLS = [...HEAT, INK, '#b7bec8'];

type Measure = 'load' | 'queue';

function titleOf({ seconds, routersDown, linksDown, linksNotFull }: ReplayFrame): string {
  const troubles = [
    linksNotFull.length > 0 && `${counted(linksNotFull.length, 'link')} short of an adjacency`,
    linksDown.length > 0 && `${counted(linksDown.length, 'link')} down`,
    routersDown.length > 0 && `${counted(routersDown.length, 'router')} down`,
  ];
  return `At ${formatSeconds(seconds)}: ${troubles.filter(Boolean).join(', ') || 'every adjacency is up'}`;
}

function replayData({ frames, links }: Replay, deepest: number): ReplayData {
  const [thin, thick] = links.length > 600 ? ['0.5', '1.3'] : links.length > 60 ? ['1', '2'] : ['1.5', '3'];
  const levels = (values: (number | null)[], down: Set<number>, share: (value: number) => number): string =>
    values
      .map((value, router) =>
        down.has(router) ? DOWN : value === null ? UNKNOWN : Math.round(share(value) * (HEAT.length - 1)),
      )
      .join('');
  const stroke = (colour: string, width: string, dashes = 'none'): Record<string, string> => ({
    stroke: colour,
    'stroke-width': width,
    'stroke-dasharray': dashes,
  });
  return {
    fills: FILLS,
    strokes: {
      up: stroke('#b4bdca', thin),
      notFull: stroke('#7b2fbf', thick),
      down: stroke(INK, thick, '3 3'),
    },
    frames: frames.map((frame) => ({
      title: titleOf(frame),
      load: levels(frame.load, new Set(frame.routersDown), (load) => load),
      queue: levels(
        frame.queueDepth,
        new Set(frame.routersDown),
        (depth) => Math.log1p(depth) / Math.log1p(deepest),
      ),
      down: frame.linksDown,
      notFull: frame.linksNotFull,
    })),
  };
}

function keyStrip({ strokes }: ReplayData, deepest: number, shown: Measure): Strip {
  const scale = (measure: Measure, from: string, to: string): Html =>
    html`<g data-scale="${measure}" display="${measure === shown ? 'inline' : 'none'}"
      ><text x="104" y="16" text-anchor="end">${from}</text><text x="228" y="16">${to}</text></g
    >`;
  const line = (x: number, stroke: Record<string, string>, label: string): Html =>
    html`<path d="M${x},12h24" ${attributes({ ...stroke, 'stroke-width': '2.5' })}></path
      ><text x="${x + 30}" y="16">${label}</text>`;
  return {
    height: 26,
    content: [
      HEAT.map(
        (fill, level) =>
          html`<rect x="${110 + 16 * level}" y="6" width="16" height="12" fill="${fill}"></rect>`,
      ),
      html`<rect
        x="110"
        y="6"
        width="112"
        height="12"
        fill="none"
        stroke="${MUTED}"
        stroke-width="0.5"
      ></rect>`,
      scale('load', 'Idle', 'always busy'),
      scale('queue', 'Empty queue', `${axisNumber(deepest)} packets (log scale)`),
      html`<circle cx="400" cy="12" r="6" fill="${FILLS[DOWN]}"></circle
        ><text x="412" y="16">Router down</text>`,
      line(510, strokes.down, 'Link down'),
      line(622, strokes.notFull, 'Link working, but an adjacency lost'),
    ],
  };
}

/** Over the slider: how severe each moment was. */
function trackOf(severity: readonly number[]): Html {
  const most = Math.max(...severity) || 1;
  const outline = severity
    .map((each, index) => `${index},${Math.round(100 - (100 * each) / most)}`)
    .join(' ');
  const end = severity.length - 1;
  return html`<svg viewBox="0 0 ${end || 1} 100" preserveAspectRatio="none" aria-hidden="true">
    <polygon points="0,100 ${outline} ${end},100" fill="${COLOURS[0]}" fill-opacity="0.25"></polygon>
  </svg>`;
}

/** It opens at the worst moment. `named` are the routers to label where there is no room for all. */
export function replayOf(replay: Replay, named: readonly string[], gallery: Gallery): Html {
  const sum = (values: (number | null)[]): number =>
    values.reduce<number>((total, each) => total + (each ?? 0), 0);
  const { frames, routers, links } = replay;
  const deepest = Math.max(
    1,
    ...frames.map(({ queueDepth }) =>
      queueDepth.reduce<number>((most, each) => Math.max(most, each ?? 0), 0),
    ),
  );
  const severity = frames.map(
    ({ load, queueDepth, linksNotFull, linksDown, routersDown }) =>
      (sum(load) + sum(queueDepth) / deepest + routersDown.length) / routers.length +
      (4 * linksNotFull.length + linksDown.length) / (links.length || 1),
  );
  const frame = severity.indexOf(Math.max(...severity));
  // Where every router is fully loaded, only the queues tell them apart.
  const meanLoad = sum(frames[frame].load) / routers.length;
  const measure = meanLoad > 0.8 || meanLoad < 0.03 ? 'queue' : 'load';
  const data = replayData(replay, deepest);
  const title = {
    height: 22,
    content: html`<text data-title="" x="8" y="16" font-size="14" font-weight="bold"
      >${data.frames[frame].title}</text
    >`,
  };
  const svg = stacked([
    title,
    mapStrip(replay, data, { frame, measure, named }),
    keyStrip(data, deepest, measure),
  ]);
  const option = (value: Measure, label: string): Html =>
    html`<option value="${value}" ${value === measure && 'selected'}>${label}</option>`;
  return html`<div class="replay">
    <div class="player control" hidden>
      <button class="play">Play</button>
      <div class="track">
        ${trackOf(severity)}<input
          type="range"
          aria-label="Time"
          min="0"
          max="${frames.length - 1}"
          value="${frame}"
        />
      </div>
      <select aria-label="What the colour of a router shows">
        ${option('load', 'CPU')}${option('queue', 'Queue')}
      </select>
    </div>
    ${gallery.add('topology', svg, 'A frame shows the worst since the one before it, and the replay opens at the worst of all. Squares are LANs; a grey router does not report this measure. Point at a router or a link for its name.')}
    ${new Html(`<script type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`)}
  </div>`;
}
